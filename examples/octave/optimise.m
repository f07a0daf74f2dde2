function front = optimise(url, budget)
  % Ask and tell from Octave or MATLAB: front = optimise('http://127.0.0.1:8000', 30)
  % Each row of the answer is a design of the front: width, height, area, deflection.
  study.name = 'beam';
  study.algorithm = 'dcdrea-plus';
  study.budget = budget;
  study.variables = struct('name', {'width', 'height'}, 'lower', {10, 20}, 'upper', {40, 80});
  study.objectives = struct('name', {'area', 'deflection'});
  request([url '/studies'], study);
  beam = [url '/studies/beam'];

  while true
    asked = request([beam '/ask'], struct('arrays', true));
    if strcmp(asked.status, 'done')
      break
    elseif strcmp(asked.status, 'wait')
      pause(asked.retry_after);
    end
    for k = 1:numel(asked.trials)
      result = struct('id', asked.trials(k).id);
      try
        result.objectives = simulate(asked.trials(k).variables);
      catch problem
        result.failed = problem.message;
      end
      request([beam '/tell'], struct('results', result));
    end
  end

  trials = request([beam '/front']).trials;
  x = [trials.variables];
  f = [trials.objectives];
  front = [x.width; x.height; f.area; f.deflection]';
end

function objectives = simulate(x)
  % Put your simulator here. This one is a steel cantilever, 1 m long, with 1 kN at its tip.
  inertia = x(1) * x(2)^3 / 12;
  objectives = [x(1) * x(2), 1000 * 1000^3 / (3 * 210e3 * inertia)];
end

function answer = request(url, body)
  % GET, or POST when there is a body. Octave's webwrite cannot send JSON, so this uses curl.
  command = ['curl -sS --fail-with-body "' url '"'];
  if ~isempty(getenv('MANYFRONT_TOKEN'))
    command = [command ' -H "Authorization: Bearer ' getenv('MANYFRONT_TOKEN') '"'];
  end
  if nargin > 1
    path = tempname();
    cleanup = onCleanup(@() delete(path));
    file = fopen(path, 'w');
    fprintf(file, '%s', jsonencode(body));
    fclose(file);
    command = [command ' --data-binary "@' path '"'];
  end
  [status, text] = system(command);
  if status ~= 0
    error('manyfront:request', '%s', text);
  end
  answer = jsondecode(text);
end

FROM python:3.11-slim AS build
WORKDIR /source
COPY pyproject.toml README.md ./
COPY alembic alembic
COPY service service
RUN python -m venv /opt/manyfront && /opt/manyfront/bin/pip install --no-cache-dir '.[postgres]'

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home manyfront && install --directory --owner manyfront /data
COPY --from=build /opt/manyfront /opt/manyfront
COPY examples/ibeam/simulator.py /opt/examples/simulator.py
ENV PATH=/opt/manyfront/bin:$PATH
USER 10001
# Without MANYFRONT_DATABASE, the SQLite file is here.
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s \
    CMD ["python", "-c", "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:8000/readyz')"]
CMD ["manyfront", "serve", "--host", "0.0.0.0", "--port", "8000"]

// Chooses the page: a saved report, the sign-in form, one study or the list.

import { useListener } from "./data/hooks.js";
import { session } from "./data/service.js";
import { liveSource, savedSnapshot, savedSource } from "./data/sources.js";
import { html, render, useErrorBoundary, useMemo, useState } from "./libraries.js";
import { SignIn } from "./pages/sign-in.js";
import { StudyList } from "./pages/study-list.js";
import { StudyPage } from "./pages/study-page.js";
import { Frame } from "./parts/frame.js";
import { Notice } from "./parts/states.js";

function studyInAddress() {
  const written = /^#\/studies\/([^/?]+)/.exec(location.hash)?.[1];
  try {
    return written && decodeURIComponent(written);
  } catch {
    return written;
  }
}

function Dashboard() {
  const [study, setStudy] = useState(studyInAddress);
  const [refusal, setRefusal] = useState(null);
  const source = useMemo(() => study && liveSource(study), [study]);
  useListener(window, "hashchange", () => {
    setStudy(studyInAddress());
    scrollTo(0, 0);
  });
  useListener(session, "refused", (event) => setRefusal(event.detail));

  if (refusal) return html`<${SignIn} refusal=${refusal} onToken=${() => setRefusal(null)} />`;
  return study ? html`<${StudyPage} key=${study} source=${source} />` : html`<${StudyList} />`;
}

function Guarded({ children }) {
  const [error] = useErrorBoundary((thrown) => console.error(thrown));
  if (!error) return children;
  return html`<${Frame}>
    <${Notice} kind="bad">This page could not be drawn: ${error.message}. The study is not affected.<//>
  <//>`;
}

const snapshot = savedSnapshot();
const page = snapshot ? html`<${StudyPage} source=${savedSource(snapshot)} />` : html`<${Dashboard} />`;
const root = document.getElementById("app");
root.replaceChildren();
render(html`<${Guarded}>${page}<//>`, root);

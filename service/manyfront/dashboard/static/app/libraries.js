// The libraries of vendor/, which index.html loads as plain scripts.

export const { d3 } = globalThis;
export const { render } = globalThis.preact;
export const { useEffect, useErrorBoundary, useLayoutEffect, useMemo, useRef, useState } =
  globalThis.preactHooks;

// Builds elements, never markup: whatever stands in ${} stays text.
export const html = globalThis.htm.bind(globalThis.preact.h);

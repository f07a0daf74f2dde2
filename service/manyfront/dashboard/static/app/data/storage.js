// The browser's storage, which private windows, full disks and files opened from mail may refuse.

function storage(name) {
  return {
    read(key) {
      try {
        return JSON.parse(window[name].getItem(`manyfront.${key}`));
      } catch {
        return null;
      }
    },
    write(key, value) {
      try {
        if (value === null) window[name].removeItem(`manyfront.${key}`);
        else window[name].setItem(`manyfront.${key}`, JSON.stringify(value));
      } catch {
        // The page works on, and only forgets this when it is reloaded.
      }
    },
  };
}

export const forThisTab = storage("sessionStorage");
export const forGood = storage("localStorage");

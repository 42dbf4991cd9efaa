// What the browser remembers. A school's browser may refuse storage; the page works without it.

/** This tab's own value wins, so that a teacher can try a student's link in another tab. */
export function recall(key) {
  try {
    return sessionStorage.getItem(`mesurage.${key}`) ?? localStorage.getItem(`mesurage.${key}`);
  } catch {
    return null;
  }
}

export function remember(key, value) {
  try {
    for (const storage of [sessionStorage, localStorage]) {
      if (value) storage.setItem(`mesurage.${key}`, value);
      else storage.removeItem(`mesurage.${key}`);
    }
  } catch {
    // It then lasts until the page is closed.
  }
}

/** Returns a list of numbered names, such as P1, P2 and P3. */
export const numbered = (stem, count) =>
  Array.from({ length: count }, (_, at) => `${stem}${at + 1}`);

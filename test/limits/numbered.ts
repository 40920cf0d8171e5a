/** As many names as a limit needs: P1, P2... */
export const numbered = (stem, count) =>
  Array.from({ length: count }, (_, at) => `${stem}${at + 1}`);

/**
 * Shows above the board the figures that Python foresaw for a drop, until the page has the same ones itself.
 * They go in an attribute, which style.css shows, because the elements and their text belong to Streamlit.
 * @param {[label: string, text: string][]} figures None, to show the page's own again.
 */
export function foreshow(figures) {
  const texts = new Map(figures);
  for (const metric of document.querySelectorAll('.st-key-figures [data-testid="stMetric"]')) {
    const text = texts.get(metric.querySelector('[data-testid="stMetricLabel"] p')?.textContent ?? "");
    const value = metric.querySelector('[data-testid="stMetricValue"]');
    if (text === undefined) value?.removeAttribute("data-foreseen");
    else value?.setAttribute("data-foreseen", text);
  }
}

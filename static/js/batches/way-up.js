// Going up from a result, or from another page of its batch, leads to the map as it was last filtered in this tab.

const keyOf = (path) => `map-filters ${path}`;

if (document.querySelector(".map-filters")) {
  addEventListener("pageshow", () => sessionStorage.setItem(keyOf(location.pathname), location.search));
} else {
  document.addEventListener("click", ({ target }) => {
    const link = target.closest("a[href]");
    if (!link || link.search || link.hash) return;
    const isBelow = [link.pathname, "/results/", "/injections/"].some((path) => location.pathname.startsWith(path));
    const filters = sessionStorage.getItem(keyOf(link.pathname));
    if (isBelow && filters) link.search = filters;
  });
}

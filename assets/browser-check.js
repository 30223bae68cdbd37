// Tells a browser that is too old so. It has to run there, so it is no module and keeps to the oldest syntax.
(function () {
  // What plotly.js needs. Everything else on the page is older.
  var capable = Object.hasOwn && Array.prototype.at && window.ResizeObserver;
  if (!capable) {
    document.documentElement.setAttribute("data-too-old", "");
    document.addEventListener("DOMContentLoaded", function () {
      var notice = document.createElement("p");
      notice.id = "too-old";
      notice.textContent =
        "This browser is too old to draw navsw's plots. It needs Safari 15.4 (iOS 15.4), Chrome or Edge 93, " +
        "or Firefox 92, or anything newer.";
      document.body.insertBefore(notice, document.body.firstChild);
    });
  }
})();

// `page` has the `places` of the tables' rows, the map's `scale`, and for each name whether its edge is `level`.
// If large layers lack some bends, it also has the `courses` of all edges.
const map = document.getElementById("map");

function choose(row) {
  document.querySelector("tr.chosen")?.classList.remove("chosen");
  row.classList.add("chosen");
  const { x, y, view } = page.places[row.dataset.place];
  const highlight = map.data.findIndex((trace) => trace.meta === "highlight");
  const mark = { x: [x], y: [y], "marker.size": x.length > 1 ? 22 : 44 };
  const ranges = { "xaxis.range": [...view[0]], "yaxis.range": [...view[1]] };
  Plotly.update(map, mark, ranges, [highlight]);
  // On a narrow screen, the map lies above the report.
  map.scrollIntoView({ block: "nearest" });
}

function plotArea() {
  return map.querySelector(".nsewdrag").getBoundingClientRect();
}

function drawScale() {
  const bar = document.getElementById("scale");
  const [left, right] = map.layout.xaxis.range;
  const perPixel = (page.scale.length * (right - left)) / plotArea().width;
  const power = 10 ** Math.floor(Math.log10(150 * perPixel));
  const length = power * [5, 2, 1, 0.5].find((step) => step * power <= 150 * perPixel);
  const inKm = page.scale.in_metres && length >= 1000;
  const unit = page.scale.in_metres ? (inKm ? "km" : "m") : length === 1 ? "map unit" : "map units";
  const number = (inKm ? length / 1000 : length).toLocaleString("en", { maximumSignificantDigits: 2 });
  bar.firstChild.textContent = `${number} ${unit}`;
  bar.lastChild.style.width = `${length / perPixel}px`;
  bar.hidden = false;
}

// Each name takes the first side of its mark that is free, or else waits for a closer view.
function arrangeNames() {
  const names = [...map.querySelectorAll(".textpoint text")];
  for (const name of names) name.style.translate = "";
  const boxes = names.map((name) => name.getBoundingClientRect());
  const taken = boxes.map((box) => new DOMRect(box.x - 6, box.y + box.height / 2 - 6, 10, 12));
  const area = plotArea();
  const isFree = (box) =>
    box.left >= area.left && box.right <= area.right && box.top >= area.top && box.bottom <= area.bottom &&
    taken.every((it) => box.right <= it.left || it.right <= box.left || box.bottom <= it.top || it.bottom <= box.top);
  names.forEach((name, at) => {
    const { x, y, width, height } = boxes[at];
    const moves = [0, -1, 1].flatMap((down) => [17, -width - 21].map((across) => [across, down * (height + 1)]));
    if (page.level[at]) moves.unshift([-width / 2, -height - 6], [-width / 2, height + 6]);
    const move = moves.find(([across, down]) => isFree(new DOMRect(x + across, y + down, width, height)));
    name.style.visibility = move ? "" : "hidden";
    if (move) {
      name.style.translate = `${move[0]}px ${move[1]}px`;
      taken.push(new DOMRect(x + move[0], y + move[1], width, height));
    }
  });
}

const MOST_POINTS = 30000;
const courses = page.courses && splitCourses(page.courses);

function splitCourses({ x, y, counts }) {
  let end = 0;
  return counts.map((count) => {
    const course = { start: end, end: end + count, left: Infinity, right: -Infinity, low: Infinity, high: -Infinity };
    for (; end < course.end; end++) {
      course.left = Math.min(course.left, x[end]);
      course.right = Math.max(course.right, x[end]);
      course.low = Math.min(course.low, y[end]);
      course.high = Math.max(course.high, y[end]);
    }
    return course;
  });
}

// In a close view, a large layer gets all its bends. Changing its trace would make plotly draw everything again.
function drawBends({ uid, meta }) {
  const [first, ...others] = map.querySelectorAll(`.scatterlayer .trace${uid} .js-line`);
  const [[left, right], [low, high]] = [map.layout.xaxis.range, map.layout.yaxis.range];
  // A drag shows what lies beside the view.
  const [across, up] = [(right - left) / 2, (high - low) / 2];
  const near = meta.edges
    .map((edge) => courses[edge])
    .filter((it) => it.right > left - across && it.left < right + across && it.high > low - up && it.low < high + up);
  if (!first || near.reduce((sum, it) => sum + it.end - it.start, 0) > MOST_POINTS) return;
  const { width, height } = plotArea();
  const steps = [];
  for (const { start, end } of near) {
    for (let at = start; at < end; at++) {
      const x = (width * (page.courses.x[at] - left)) / (right - left);
      const y = (height * (high - page.courses.y[at])) / (high - low);
      steps.push(`${at === start ? "M" : "L"}${x.toFixed(1)},${y.toFixed(1)}`);
    }
  }
  first.setAttribute("d", steps.join(""));
  for (const other of others) other.setAttribute("d", "");
}

function refresh() {
  if (page.scale) drawScale();
  arrangeNames();
  map.data.filter((trace) => trace.meta?.edges && trace.visible === true).forEach(drawBends);
}

for (const row of document.querySelectorAll("tr[data-place]")) {
  row.addEventListener("click", () => choose(row));
  row.addEventListener("keydown", (event) => event.key === "Enter" && choose(row));
}
map.on("plotly_afterplot", refresh);
refresh();


// The filters of each callset. Without them, the page lists all findings.
const CLICK_RADIUS = 8;
const FIELDS = ["rule", "sample", "sequence"];

// The page gives a finding's samples as numbers, since 300 names for each would make it large.
function readFinding(item, sampleNames) {
  const { rule, samples, sequence, start, end, column } = item.dataset;
  return {
    item,
    rule,
    samples: samples ? samples.split(" ").map(number => sampleNames[number]) : [],
    sequence,
    start: Number(start),
    end: Number(end),
    column: column === undefined ? null : Number(column),
  };
}

function placeAt(target, event, lanes) {
  const box = target.getBoundingClientRect();
  const [x, y] = [event.clientX - box.left, event.clientY - box.top];
  const basesPerPixel = target.dataset.length / box.width;
  const laneHeight = box.height / lanes.length;
  return {
    x,
    y,
    laneHeight,
    columnWidth: box.width / target.dataset.columns,
    firstColumn: Number(target.dataset.firstColumn),
    columns: Number(target.dataset.columns),
    sequence: target.dataset.sequence,
    position: Math.max(1, Math.round(x * basesPerPixel)),
    radius: CLICK_RADIUS * basesPerPixel,
    lane: Math.min(Math.max(Math.floor(y / laneHeight), 0), lanes.length - 1),
  };
}

function inWords(place) {
  return place.sequence ? `${place.sequence}:${place.position.toLocaleString("en")}` : "the small sequences";
}

// A finding about the whole row is marked in the first lane, which is the reference's.
function lanesOf(finding, lanes) {
  return finding.samples.length ? finding.samples.map(name => lanes.indexOf(name)) : [0];
}

// The lane and the column of the mark that is nearest to a click, or null if none is near.
function nearestMark(place, findings, lanes) {
  let nearest = null;
  let shortest = CLICK_RADIUS;
  for (const finding of findings) {
    const column = finding.column - place.firstColumn;
    if (finding.column === null || column < 0 || column >= place.columns) continue;
    for (const lane of lanesOf(finding, lanes)) {
      const distance = Math.hypot(
        (column + 0.5) * place.columnWidth - place.x,
        (lane + 0.5) * place.laneHeight - place.y,
      );
      if (distance < shortest) {
        nearest = { lane, column: finding.column };
        shortest = distance;
      }
    }
  }
  return nearest;
}

function reaches(finding, place, largeSequences) {
  if (!place.sequence) return Boolean(finding.sequence) && !largeSequences.includes(finding.sequence);
  return finding.sequence === place.sequence
    && finding.start <= place.position + place.radius
    && finding.end >= place.position - place.radius;
}

// The findings of the mark that was hit. Beside the marks, those whose stretch reaches there in that lane.
function findingsAt(place, findings, lanes, largeSequences) {
  const mark = nearestMark(place, findings, lanes);
  const lane = mark ? mark.lane : place.lane;
  const isInLane = finding => lanesOf(finding, lanes).includes(lane);
  const found = mark
    ? findings.filter(finding => finding.column === mark.column && isInLane(finding))
    : findings.filter(finding => reaches(finding, place, largeSequences) && (lane === 0 || isInLane(finding)));
  return { found, why: ` near ${inWords(place)}${lane ? ` in ${lanes[lane]}` : ""}` };
}

function hasChoice(finding, field, value) {
  return field === "sample" ? finding.samples.includes(value) : finding[field] === value;
}

// Returns a function that shows the findings of a click in place of those of the filters.
function setUpFilters(form, findings) {
  function show(found, why, isClicked) {
    const shown = new Set(found);
    findings.forEach(finding => { finding.item.hidden = !shown.has(finding); });
    form.querySelector("output").textContent = `${shown.size} of ${findings.length} shown${why}`;
    form.parentElement.classList.toggle("is-clicked", isClicked);
  }
  function showChosen() {
    const choices = FIELDS.map(field => [field, form.elements[field].value]).filter(([, value]) => value);
    const found = findings.filter(finding => choices.every(choice => hasChoice(finding, ...choice)));
    show(found, choices.map(([field, value]) => `, ${field} ${value}`).join(""), false);
  }
  function clearChoices() {
    FIELDS.forEach(field => { form.elements[field].value = ""; });
  }
  form.addEventListener("change", showChosen);
  form.addEventListener("reset", () => {
    clearChoices();
    showChosen();
  });
  // On the way back to the page, the browser restores the choices only after the scripts have run.
  window.addEventListener("pageshow", () => setTimeout(showChosen));
  form.hidden = false;
  showChosen();
  return ({ found, why }) => {
    clearChoices();
    show(found, why, true);
  };
}

function linkToLanes(article, map, lanes) {
  for (const name of article.querySelectorAll(".samples .name")) {
    const lane = lanes.indexOf(name.parentElement.dataset.value);
    const showLane = () => {
      const outlines = map.querySelectorAll(".chosen-lane");
      for (const outline of outlines) {
        outline.setAttribute("y", lane * outline.getAttribute("height"));
        outline.setAttribute("visibility", "visible");
      }
      outlines[0].scrollIntoView({ block: "center" });
    };
    const button = document.createElement("button");
    button.className = "name";
    button.title = "Show its lane on the map";
    button.append(...name.childNodes);
    button.addEventListener("click", showLane);
    name.replaceWith(button);
  }
}

for (const article of document.querySelectorAll("article")) {
  const form = article.querySelector(".filters");
  const map = article.querySelector(".map");
  const sampleNames = form ? JSON.parse(form.dataset.samples) : [];
  const findings = [...article.querySelectorAll(".findings li")].map(item => readFinding(item, sampleNames));
  const showClicked = form && setUpFilters(form, findings);
  if (!map) continue;
  const lanes = JSON.parse(map.dataset.lanes);
  const largeSequences = [...map.querySelectorAll(".target[data-sequence]")].map(target => target.dataset.sequence);
  linkToLanes(article, map, lanes);
  map.classList.toggle("is-clickable", Boolean(form));
  map.querySelectorAll(".needs-script").forEach(hint => { hint.hidden = false; });
  for (const target of map.querySelectorAll(".target")) {
    target.addEventListener("mousemove", event => {
      const place = placeAt(target, event, lanes);
      target.firstElementChild.textContent = `${lanes[place.lane]} ${inWords(place)}`;
    });
    target.addEventListener("click", event => {
      if (!form) return;
      showClicked(findingsAt(placeAt(target, event, lanes), findings, lanes, largeSequences));
      form.parentElement.scrollIntoView({ block: "start" });
    });
  }
}

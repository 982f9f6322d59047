
// The filters of each callset. Without them, the page lists all findings.
const CLICK_RADIUS = 8;
const FIELDS = ["rule", "sample", "sequence"];

function placeAt(target, event, lanes) {
  const box = target.getBoundingClientRect();
  const basesPerPixel = target.dataset.length / box.width;
  const lane = Math.floor((event.clientY - box.top) / box.height * lanes.length);
  return {
    sequence: target.dataset.sequence,
    position: Math.max(1, Math.round((event.clientX - box.left) * basesPerPixel)),
    radius: CLICK_RADIUS * basesPerPixel,
    lane: Math.min(Math.max(lane, 0), lanes.length - 1),
  };
}

function inWords(place) {
  return place.sequence ? `${place.sequence}:${place.position.toLocaleString("en")}` : "the small sequences";
}

// Those whose mark was hit, or else those whose row reaches there.
function findingsAt(place, findings) {
  const own = findings.filter(({ dataset }) =>
    (place.sequence ? dataset.sequence === place.sequence : dataset.sequence && !place.large.includes(dataset.sequence))
    && (!place.sample || !dataset.sample || dataset.sample === place.sample));
  if (!place.sequence) return own;
  const reaches = (start, end) => start <= place.position + place.radius && end >= place.position - place.radius;
  const middle = ({ start, end }) => (Number(start) + Number(end)) / 2;
  const hit = own.filter(({ dataset }) => reaches(middle(dataset), middle(dataset)));
  return hit.length ? hit : own.filter(({ dataset }) => reaches(dataset.start, dataset.end));
}

function setUpFilters(form, findings) {
  function show(place) {
    const chosen = FIELDS.filter(name => form.elements[name].value);
    const shown = new Set(place ? findingsAt(place, findings)
      : findings.filter(each => chosen.every(name => each.dataset[name] === form.elements[name].value)));
    findings.forEach(each => { each.hidden = !shown.has(each); });
    const why = place ? ` near ${inWords(place)}${place.sample ? ` in ${place.sample}` : ""}`
      : chosen.map(name => `, ${name} ${form.elements[name].value}`).join("");
    form.querySelector("output").textContent = `${shown.size} of ${findings.length} shown${why}`;
    form.parentElement.classList.toggle("is-clicked", Boolean(place));
  }
  function showAt(place) {
    FIELDS.forEach(name => { form.elements[name].value = ""; });
    show(place);
  }
  form.addEventListener("change", () => show(null));
  form.addEventListener("reset", () => showAt(null));
  // On the way back to the page, the browser restores the choices only after the scripts have run.
  window.addEventListener("pageshow", () => setTimeout(() => show(null)));
  form.hidden = false;
  show(null);
  return showAt;
}

function linkToLanes(article, map, lanes) {
  for (const name of article.querySelectorAll(".samples .name")) {
    const showLane = () => {
      const outlines = map.querySelectorAll(".chosen-lane");
      for (const each of outlines) {
        each.setAttribute("y", lanes.indexOf(name.parentElement.dataset.value) * each.getAttribute("height"));
        each.setAttribute("visibility", "visible");
      }
      outlines[0].scrollIntoView({ block: "center" });
    };
    name.setAttribute("role", "button");
    name.title = "Show its lane on the map";
    name.addEventListener("click", showLane);
  }
}

for (const article of document.querySelectorAll("article")) {
  const form = article.querySelector(".filters");
  const map = article.querySelector(".map");
  const showAt = form && setUpFilters(form, [...article.querySelectorAll(".findings li")]);
  if (!map) continue;
  const lanes = JSON.parse(map.dataset.lanes);
  const large = [...map.querySelectorAll(".target[data-sequence]")].map(each => each.dataset.sequence);
  linkToLanes(article, map, lanes);
  map.classList.toggle("is-clickable", Boolean(form));
  map.querySelectorAll(".needs-script").forEach(each => { each.hidden = false; });
  for (const target of map.querySelectorAll(".target")) {
    target.addEventListener("mousemove", event => {
      const place = placeAt(target, event, lanes);
      target.firstElementChild.textContent = `${lanes[place.lane]} ${inWords(place)}`;
    });
    target.addEventListener("click", event => {
      const place = placeAt(target, event, lanes);
      if (!form) return;
      // The first lane is the reference's, and stands for the whole row.
      showAt({ ...place, large, sample: place.lane ? lanes[place.lane] : "" });
      form.parentElement.scrollIntoView({ block: "start" });
    });
  }
}

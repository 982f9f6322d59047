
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
  return place.sequence ? `${place.sequence}:${place.position.toLocaleString("en")}` : "";
}

function liesAt(finding, place, sample) {
  return finding.sequence === place.sequence
    && finding.start <= place.position + place.radius
    && finding.end >= place.position - place.radius
    && (!sample || !finding.sample || finding.sample === sample);
}

function setUpFilters(form, findings) {
  let clicked = null;
  function apply() {
    let shown = 0;
    for (const finding of findings) {
      const isChosen = FIELDS.every(name => ["", finding.dataset[name]].includes(form.elements[name].value));
      finding.hidden = !isChosen || (clicked !== null && !liesAt(finding.dataset, clicked, clicked.sample));
      shown += !finding.hidden;
    }
    const where = clicked ? ` near ${inWords(clicked)}${clicked.sample ? ` in ${clicked.sample}` : ""}` : "";
    form.querySelector("output").textContent = `${shown} of ${findings.length} shown${where}`;
  }
  function showAt(place) {
    FIELDS.forEach(name => { form.elements[name].value = ""; });
    clicked = place;
    apply();
  }
  form.addEventListener("change", apply);
  form.addEventListener("reset", () => showAt(null));
  form.hidden = false;
  apply();
  return showAt;
}

for (const article of document.querySelectorAll("article")) {
  const form = article.querySelector(".filters");
  const map = article.querySelector(".map");
  const showAt = form && setUpFilters(form, article.querySelectorAll(".findings li"));
  if (!map) continue;
  const lanes = JSON.parse(map.dataset.lanes);
  map.classList.toggle("is-clickable", Boolean(form));
  map.querySelectorAll(".needs-script").forEach(each => { each.hidden = false; });
  for (const target of map.querySelectorAll(".target")) {
    target.addEventListener("mousemove", event => {
      const place = placeAt(target, event, lanes);
      target.firstElementChild.textContent = `${lanes[place.lane]} ${inWords(place)}`;
    });
    target.addEventListener("click", event => {
      const place = placeAt(target, event, lanes);
      if (!form || !place.sequence) return;
      // The first lane is the reference's, and stands for the whole row.
      showAt({ ...place, sample: place.lane ? lanes[place.lane] : "" });
      form.scrollIntoView({ block: "center" });
    });
  }
}

// Draws the charts of an outcome when it is opened.
const specs = JSON.parse(document.getElementById("specs").textContent);
const ERRORS_ONLY = 1;

async function draw(chart) {
  const source = chart.querySelector("script");
  if (!source) return;
  source.remove();
  const { spec, size, fields, rows } = JSON.parse(source.textContent);
  const records = rows.map((row) => Object.fromEntries(fields.map((field, index) => [field, row[index]])));
  // Vega warns of every layer without rows, such as that of incomplete intervals when there are none.
  const options = { actions: false, renderer: "svg", logLevel: ERRORS_ONLY };
  await vegaEmbed(chart, { ...specs[spec], ...size, datasets: { rows: records } }, options);
  chart.classList.add("drawn");
}

async function drawOpenCharts() {
  for (const chart of document.querySelectorAll("details[open] .chart:not(.drawn)")) {
    await draw(chart).catch((error) => {
      chart.textContent = "This chart could not be drawn.";
      chart.classList.add("drawn");
      console.error(error);
    });
    await new Promise((resume) => setTimeout(resume)); // lets the page scroll and paint meanwhile
  }
}

function openLinkedOutcome(hash) {
  const target = document.getElementById(hash.slice(1));
  if (target instanceof HTMLDetailsElement) target.open = true;
}

document.addEventListener("toggle", drawOpenCharts, true);
document.addEventListener("click", (event) => openLinkedOutcome(event.target.hash ?? ""));
openLinkedOutcome(location.hash);
drawOpenCharts();

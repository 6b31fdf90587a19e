// The player of a saved page: a slider through the slides, and a menu above each picture.
const { slides, arrays, chosen, scene: emptyScene } = JSON.parse(document.getElementById("data").textContent);
const [main, nav, slider, button, status] =
  ["main", "nav", "input", "button", ".helmdg-status"].map((name) => document.querySelector(name));
const PAUSE_MS = 350;

const add = (parent, tag, properties) => parent.appendChild(Object.assign(document.createElement(tag), properties));

async function inflate(text) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new DataView(await new Response(stream).arrayBuffer());
}

async function unpack(picture) {
  const entries = Object.entries(picture).map(async ([name, value]) =>
    [name, value.array === undefined ? value : await inflate(arrays[value.array])]);
  return Object.fromEntries(await Promise.all(entries));
}

const panels = slides[0].panels.map((pictures, i) => {
  const panel = add(main, "div", { className: "helmdg-panel" });
  const menu = add(panel, "select", { ariaLabel: "What to show", onchange: show });
  for (const name of Object.keys(pictures)) menu.add(new Option(name, name, false, name === chosen[i]));
  if (menu.length === 1) menu.style.display = "none";
  return { menu, holder: add(add(panel, "div", { className: "helmdg-picture" }), "div") };
});
const chart = slides[0].chart && add(main, "div", { className: "helmdg-panel" });
const scenes = panels.map(({ holder }) => {
  const scene = new webgui.Scene();
  scene.init(holder, { ...emptyScene });
  return scene;
});

let latest = 0;
async function show() {
  const slide = slides[slider.value], request = ++latest;
  const pictures = await Promise.all(panels.map(({ menu }, i) => unpack(slide.panels[i][menu.value])));
  if (request !== latest) return;
  pictures.forEach((picture, i) => scenes[i].updateRenderData({ picture }));
  if (chart) chart.innerHTML = slide.chart;
  status.innerHTML = slide.status;
}

let timer = null;
function stop() {
  timer = clearInterval(timer);
  button.textContent = "Play";
}
function advance() {
  slider.value = (Number(slider.value) + 1) % slides.length;
  if (slider.value === slider.max) stop();
  show();
}
button.onclick = () => {
  if (timer) return stop();
  button.textContent = "Stop";
  timer = setInterval(advance, PAUSE_MS);
};
slider.oninput = () => (stop(), show());
slider.max = slides.length - 1;
slider.value = slider.max;
if (slides.length === 1) nav.style.display = "none";
show();

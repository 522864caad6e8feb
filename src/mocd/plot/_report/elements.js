// Names and values reach the page only as text nodes, and never as markup.

const byId = (id) => document.getElementById(id);
const number = (value) => value.toLocaleString("en");
const counted = (count, one, several = `${one}s`) => `${number(count)} ${count === 1 ? one : several}`;
const percent = (share) => (share % 1 && share < 0.005 ? "<1%" : share % 1 >= 0.995 ? ">99%" : `${Math.round(100 * share)}%`);
const range = (count) => Array.from({ length: count }, (_, place) => place);

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const name in attributes) made.setAttribute(name, attributes[name]);
  made.append(...children);
  return made;
}

const ruler = element("canvas").getContext("2d");
ruler.font = "12px system-ui, sans-serif";
const widthOf = (text) => ruler.measureText(text).width;

function fitted(text, room) {
  const letters = [...text].slice(0, 60);
  if (widthOf(text) <= room) return text;
  while (letters.length > 1 && widthOf(`${letters.join("")}…`) > room) letters.pop();
  return `${letters.join("")}…`;
}

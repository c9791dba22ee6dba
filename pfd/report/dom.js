// Building elements. Strings go in as text nodes only, so an id can never become markup.

const byId = (id) => document.getElementById(id);
const count = (n) => n.toLocaleString("en-US");

function html(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function svg(tag, attributes, ...children) {
  const element = document.createElementNS(byId("picture").namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

function styled(element, style) {
  Object.assign(element.style, style);
  return element;
}

const note = (text) => html("p", { className: "note" }, text);

function table(rows, choose) {
  const lines = rows.map((cells, i) => {
    const line = html("tr", {}, ...cells.map((cell) => html("td", {}, ...[cell].flat())));
    if (choose) {
      line.tabIndex = 0;
      line.onclick = () => choose(i);
      line.onkeydown = (event) => { if (event.key === "Enter") choose(i); };
    }
    return line;
  });
  return html("div", { className: "rows" }, html("table", {}, ...lines));
}

// A table with a title, which says so if it lacks rows. A table without any rows is left out.
function list(id, title, rows, { total = rows.length, lead, choose } = {}) {
  const parts = [html("h2", {}, title), lead && note(lead), table(rows, choose)];
  if (total > rows.length) {
    parts.push(note(`The first ${count(rows.length)} of ${count(total)} are listed.`));
  }
  byId(id).replaceChildren(...(total ? parts.filter(Boolean) : []));
}

"""A report in a browser: what a person does to it, and the ids behind what is painted."""

import json
import re

NUMBER = r"-?[\d.]+"
EDGE = r"M[^M]+l[^M]+M[^M]+|M[^M]+[LQ][^M]+"  # two stubs, or a line or a curve


class Reader:
    def __init__(self, tab):
        self.tab = tab
        self.pictures = json.loads(tab.text_content("#content"))["pictures"]

    @property
    def ids(self):
        """Of the component that is shown, by point."""
        picture = self.pictures[int((self.tab.input_value("#component") or "0").split(":")[0])]
        return dict(zip(map(tuple, picture["points"]), picture["ids"], strict=True))

    def text(self, selector):
        return self.tab.inner_text(selector)

    def rows(self, selector):
        return [tuple(row.split("\t")) for row in self.texts(f"{selector} tr")]

    def texts(self, selector):
        return [each.strip() for each in self.tab.locator(selector).all_inner_texts()]

    def type(self, id_):
        self.tab.fill("#find", id_)

    def on_screen(self, id_):
        point = next(point for point, each in self.ids.items() if each == id_)
        return self.tab.eval_on_selector(
            "#picture",
            """(svg, point) => {
                const { x, y } = new DOMPoint(...point).matrixTransform(svg.getScreenCTM());
                return [x, y];
            }""",
            list(point),
        )

    def click(self, id_):
        self.tab.mouse.click(*self.on_screen(id_))

    def edges(self, group):
        """The edges painted in ``.layers`` or in ``.lights``, by color."""
        paths = self.tab.eval_on_selector_all(
            f"#picture {group} path",
            "paths => paths.map((path) => [path.getAttribute('stroke'), path.getAttribute('d')])",
        )
        ids, edges = self.ids, {}
        for color, d in paths:
            for piece in re.findall(EDGE, d):
                xs = tuple(map(float, re.findall(NUMBER, piece)))
                head = xs[4:6] if "l" in piece else xs[-2:]
                edges.setdefault(color, set()).add(frozenset([ids[xs[:2]], ids[head]]))
        return edges

    def lit(self):
        return set(map(frozenset, self.edges(".lights").values()))

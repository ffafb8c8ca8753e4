"""Seeded generators of doubtful input. Each writes its files into a folder and says how to load and draw them."""

import json
import math
import re
import tomllib
from datetime import date
from pathlib import Path

ROOT = Path(__file__).parents[2]
NUMBERS = [0, -0.0, 1, -1, 2, 0.5, 7, 1000, 1e-9, 1e-30, 1e-300, 5e-324, 1e9, 1e30, 1e308, -1e308, 10**30]
NUMBERS += [math.nan, math.inf, -math.inf]
TEXTS = ["", " ", "\n", "a\tb", "two\nlines", "a\0b", "\x1b[1m", "\x7f", "\ufffe", "\u200b", "\u202eab", "e\u0301"]
TEXTS += ["漢", "🙂", "W" * 300, "word " * 400, "]]>", "&amp;", '"', "'", "\\", "%s {0} {", "=1+1", "../x", "."]
TEXTS += ["$", "$$", "$ $", "$x", "$^$", "$x^2^3$", r"$\frac{a}$", r"$\nosuch$", r"$\left($", "${}$", r"$\sqrt{}$"]
TEXTS += [r"\frac{1}{", "x_", r"\,", r"\qquad", "<<", "<<>>", "<<1/0>>", "<<1:99>>", "<<1e300:2>>", "<<nosuch>>"]
TEXTS += ["0", "1/0", "-1", "1e308", "0.000000000000000000", "0 %", "feet-inches", "degrees-minutes", "kg", "°C", "m^"]
SHAPES = [True, [], {}, [[]], [{}], [1], [""], [1, 1], [0, 1, 2], ["a", "b"], {"a": 1}, date(2020, 1, 2)]
FUNCTIONS = ["sqrt", "exp", "ln", "log10", "abs", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"]
RANGES = [[1, 10]] * 6 + [[0, 1], [-5, 5], [-9, -2], [1e-6, 1e6], [1, 1.000001], [1, math.inf], [0, 1e30], [9, 2]]
RANGES += [[1e-30, 1e-29], [0.1, 0.9], [100, 1000]]
VARIABLE_KEYS = {
    "spacing": ["log", "reciprocal", "linear"],
    "step": NUMBERS,
    "ticks": [[], [2], [1, 2, 1e30], [-math.inf, 3, math.inf], [2, 2 + 1e-12], [-7, -8]],
    "format": ["0", "0.00", "0 %", "feet-inches", "degrees-minutes", "0." + "0" * 40],
    "second": ["lb", "feet-inches", *({"unit": "u", key: n} for n in NUMBERS for key in ("factor", "offset"))],
    "side": ["left", "right"],
    "direction": ["up", "down"],
    "marks": [[{"at": number, "label": "mark"}] for number in NUMBERS],
    "hidden": [True],
    **dict.fromkeys(["above", "at_least", "below", "at_most"], NUMBERS),
    **dict.fromkeys(["label", "unit", "symbol", "meaning"], TEXTS),
}
CHART_KEYS = {
    **dict.fromkeys(["title", "subtitle", "source", "notes", "reading", "display", "otherwise", "data"], TEXTS),
    "symbols": [{text: text} for text in TEXTS],
    "kind": ["curves", "alignment"],
    "valid": ["a > b", "a < 0", "1 > 2", "c > 3", "sqrt(a - 5) > 0", "a + b < 2.001"],
    "example": [[], {}, *({"a": 2, "b": number} for number in NUMBERS)],
    "sheet": ["100x100mm", "100x1500mm", "A5"],
    "compare": [{"label": "x", "value": "a", "against": text} for text in ("0", "a", "a - 2", "sqrt(-a)")],
    "least": [{"cost": text, "over": "a"} for text in ("0", "a", "sqrt(-a)")],
    "inverse": [{"a": "c - b"}, {"a": "sqrt(-c*b)"}],
}
SYSTEMS = ["si", "us", "technical"]
# A sound section for each chart that takes real quantities.
SECTIONS = {
    "aci-interaction": "b=16in h=20in d1=2.5in N=500kip M=250kipft fc=5ksi",
    "ec2-bending": "b=300mm d=450mm M=250kNm",
    "ec2-circular": "h=500mm d1=50mm N=1500kN M=300kNm",
    "ec2-interaction": "b=300mm h=500mm d1=50mm N=1500kN M=400kNm fck=35MPa",
    "kreuger-clinker": "b=100cm M=1tm sigma_k=100kg/cm2",
    "leuprecht": "b=100cm h=59cm h0=55.4cm d=14cm fe=21cm2 M=7.6tm sigma_z=23.8kg/cm2",
    "leuprecht-exact": "b=100cm h=59cm h0=55.4cm d=14cm fe=21cm2 M=7.6tm b0=26cm",
    "paeplow": "M=63tm N=18t d=22.5cm h=130cm b=150cm",
    "pasternak-optimum": "b=30cm h=50cm h_c=4cm M=13.5tm P=18t sigma_b=60kg/cm2",
    "pasternak-reinforcement": "b=30cm h=50cm h_c=4cm M=13.5tm sigma_b=60kg/cm2 sigma_e=1200kg/cm2",
    "ritter-column": "b=30cm d=30cm lk=500cm",
    "ritter-design": "b=100cm M=1tm sigma_b=70kg/cm2 sigma_e=1200kg/cm2",
    "ritter-shortcut": "b=100cm h=20cm Fe=20cm2 M=2tm",
    "ritter-stress": "b=100cm h=10cm Fe=6cm2 M=0.5tm sigma_b=40kg/cm2",
    "service-stress": "b=300mm h=500mm d1=50mm d2=50mm As=1500mm2 As2=600mm2 M=120kNm N=200kN",
}


def section(name):
    return dict(pair.split("=") for pair in SECTIONS[name].split())


def toml(value, top=True):
    if isinstance(value, dict):
        pairs = [f"{toml(key)} = {toml(item, False)}" for key, item in value.items()]
        return "\n".join(pairs) if top else f"{{{', '.join(pairs)}}}"
    if isinstance(value, list):
        return f"[{', '.join(toml(item, False) for item in value)}]"
    if isinstance(value, str | bool):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
    return str(value)


def written(path, content):
    path.write_text(toml(content), encoding="utf-8")
    return path


def _read(path):
    return tomllib.loads(path.read_text(encoding="utf-8"))


def _places(node):
    for key in node if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from _places(node[key])


def _mutated(random, content):
    """One entry is removed, doubled or replaced: mostly by its own type, which gets past the first check."""
    # A key is chosen before its place, so that rare keys get their turn.
    places = list(_places(content))
    name = random.choice(sorted({str(key) for _, key in places}))
    holder, key = random.choice([place for place in places if str(place[1]) == name])
    old, luck = holder[key], random.random()
    if luck < 0.15:
        del holder[key]
    elif luck < 0.2 and isinstance(holder, dict):
        holder[random.choice(TEXTS)] = old
    elif luck < 0.35:
        holder[key] = random.choice(SHAPES + NUMBERS[-3:] + TEXTS[:3])
    elif isinstance(old, str):
        others = [h[k] for h, k in places if k == key and isinstance(h[k], str)]
        formulas = [f"({old})*0", f"sqrt(-1 - abs({old}))", f"1e300*({old})", f"-({old})", random.choice(others)]
        holder[key] = random.choice(random.choice([TEXTS, formulas]))
    elif isinstance(old, list):
        holder[key] = random.choice([old[:1], old[1:], old[::-1], old * 2, []])
    elif isinstance(old, dict):
        holder[key] = {}
    else:
        holder[key] = random.choice([*NUMBERS, -old, 10 * old, old / 10])
    return content


def expression(random, names, depth):
    if depth == 0 or (len(names) < 2 and random.random() < 0.4):
        return "*".join(names) or random.choice(["0", "1", "2", "0.5", "3", "pi", "1e-20", "1e20", "400"])
    if random.random() < 0.25:
        return f"{random.choice(FUNCTIONS)}({expression(random, names, depth - 1)})"
    cut = random.randint(0, len(names))
    left, right = (expression(random, part, depth - 1) for part in (names[: cut + random.randint(0, 1)], names[cut:]))
    form = random.choice(["({} + {})", "({} - {})", "{}*{}", "{}/({})", "({})^({})"] * 3 + ["min({}, {})"])
    return form.format(left, right)


def garbled(random, text, pieces):
    for _ in range(random.randint(1, 3)):
        place = random.randint(0, len(text))
        text = text[:place] + random.choice(pieces) + text[place + random.randint(0, 2) :]
    return text


def equation(random, folder):
    names = list("abd"[: random.choice([1, 2, 2, 2, 3])])
    variables = {name: random.choice(RANGES) for name in names}
    text = f"c = {expression(random, names, 3)}"
    if random.random() < 0.3:
        variables["c"] = random.choice(RANGES)
        text = f"{expression(random, ['c'], 2)} = {expression(random, names, 2)}"
    return {"chart": written(folder / "chart.toml", {"equation": text, "variables": variables})}


def typing_error(random, folder):
    pieces = [*"()+-*/^=,.<>_ eE09²⁻·×−½①٣ªπ\n\0", "", "**", "1e999", "min(", "⁹" * 400, "9" * 400]
    text = garbled(random, random.choice(["c = a + 2*b", "c = a^2*sqrt(b)", "1/c = 1/a + 1/b"]), pieces)
    variables = {"a": [1, 10], "b": [1, 10], "c": {}}
    return {"chart": written(folder / "chart.toml", {"equation": text, "variables": variables})}


def override(random, folder):
    variables = {"a": {"range": [1, 10], "unit": "kg"}, "b": {"range": [1, 10]}, "c": {"unit": "cm"}}
    content = {"equation": random.choice(["c = a + b", "c = a*b"]), "variables": variables}
    content["kind"] = random.choice(["auto", "curves"])
    holder, keys = random.choice([(content, CHART_KEYS), (variables[random.choice("abc")], VARIABLE_KEYS)])
    key = random.choice(list(keys))
    holder[key] = random.choice(keys[key])
    return {"chart": written(folder / "chart.toml", content)}


def catalogue_chart(random, folder):
    content = _read(random.choice(sorted(ROOT.glob("charts/*.toml"))))
    if "sketch" in content and random.random() < 0.3:
        content["sketch"] = _read(ROOT / "charts" / "sketches" / f"{content['sketch']}.toml")
    return {"chart": written(folder / "chart.toml", _mutated(random, content))}


def calculation(random, folder):
    """Only what turns real quantities into a chart's numbers is changed, since `catalogue_chart` seldom hits it."""
    name = random.choice(list(SECTIONS))
    content = _read(ROOT / "charts" / f"{name}.toml")
    own = _mutated(random, {key: content.pop(key) for key in ("quantities", "calculation")})
    return {"chart": written(folder / "chart.toml", own | content), "section": section(name)}


def wording(random, folder):
    """One text or unit of a catalogue chart is changed. Most such files can be drawn, so they reach every output."""
    content = _read(random.choice(sorted(ROOT.glob("charts/*.toml"))))
    texts = ("title", "subtitle", "source", "label", "unit", "symbol", "meaning")
    holder, key = random.choice([(h, k) for h, k in _places(content) if k in texts and isinstance(h[k], str)])
    holder[key] = random.choice([*TEXTS, "</script>", "<!--"])
    return {"chart": written(folder / "chart.toml", content)}


def setting(random, folder):
    path = random.choice(sorted(ROOT.glob("charts/*.toml")))
    content = _read(path)
    if "constants" in content and random.random() < 0.6:
        return {"chart": path.stem, "constants": {random.choice(list(content["constants"])): random.choice(NUMBERS)}}
    return {"chart": path.stem, "ranges": {random.choice(list(content["variables"])): random.choice(RANGES)}}


def code(random, folder):
    content = _mutated(random, _read(random.choice(sorted(ROOT.glob("charts/codes/*.toml")))))
    constants = {"n": 15, "gamma_c": 1.5, "sigma_b": {"value": 40, "unit": "kg/cm²"}}
    chart = {"equation": "c = n*a/gamma_c/sigma_b", "variables": {"a": [1, 10]}, "constants": constants}
    return {"chart": written(folder / "chart.toml", chart), "code": written(folder / "code.toml", content)}


def template(random, folder):
    content = _read(random.choice(sorted(ROOT.glob("templates/*.toml"))))
    if random.random() < 0.3:
        content |= {"office": "Office", "base": "wall", "logo": "logo.svg"}
        shapes = '<g transform="scale(2)"><path d="M0 0 L9 0 A5 5 0 0 1 0 9 Z" fill="#123456" stroke="red"/></g>'
        shapes += '<circle cx="5" cy="5" r="3" stroke-width="1" opacity="1"/><rect width="4" height="2"/>'
        logo = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 20 20">{shapes}</svg>'
        number = random.choice(list(re.finditer(r"(?<![#\w/.])\d+", logo)))
        odd = random.choice([*map(str, NUMBERS), "", "50%", "1em", "1e999", "x"])
        (folder / "logo.svg").write_text(logo[: number.start()] + odd + logo[number.end() :], encoding="utf-8")
    if "logo" not in content or random.random() < 0.3:
        content = _mutated(random, content)
    return {"chart": "temperature", "template": written(folder / "template.toml", content)}


def readings(random, folder):
    law = random.choice([lambda x, y: x + y, lambda x, y: x * y, lambda x, y: 1, lambda x, y: random.random()])
    scale, side = random.choice([1, 1, 1, -1, 1e-30, 1e30, 1e300]), random.choice([1, 2, 3, 5, 5])
    rows = [["x (m)", "y", "z"]]
    rows += [[x, y, scale * law(x, y)] for x in range(1, 6) for y in range(1, side + 1)]
    chart = written(folder / "chart.toml", {"title": "Readings"})
    if random.random() < 0.4:
        chart, rows = "wohlers-laws", [["stress (kg/cm²)", "strain"]]
        rows += [[12 * i, scale * 4e-5 * law(i, 1.1)] for i in range(1, 2 * side)]
    for row in random.choices(rows, k=random.randint(0, 2)):
        row[random.randrange(len(row))] = random.choice(NUMBERS + TEXTS)
    separator = random.choice(",;\t")
    text = "\n".join(separator.join(map(str, row)) for row in rows)
    if random.random() < 0.3:
        text = garbled(random, text, [*',;"\n\r\0 .-', ""])
    (folder / "readings.csv").write_text(text, encoding="utf-8")
    return {"chart": chart, "data": folder / "readings.csv"}


GENERATORS = {
    make.__name__: make
    for make in (
        equation,
        typing_error,
        override,
        catalogue_chart,
        calculation,
        wording,
        setting,
        code,
        template,
        readings,
    )
}

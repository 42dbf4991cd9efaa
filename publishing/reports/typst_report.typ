// The report comes as data. Its strings are shown as they are, and never evaluated.
#let report = json("report.json")
#let (accent, wash, muted, caution) = ("#0b4f79", "#f0f5f9", "#565e6b", "#a34700").map(rgb)
#let quiet(body, size: 9.5pt) = text(size, fill: muted, body)
#let fonts = ("New Computer Modern", "Libertinus Serif", "New Computer Modern Math")

#set document(title: report.title, author: if report.author == "" { () } else { report.author })
#set text(10.5pt, font: fonts, lang: report.lang)
#show "--": set text(ligatures: false, tracking: 0.8pt) // an option's hyphens are not a dash
#set par(leading: 0.62em, spacing: 0.95em)
#set page(
  "a4",
  margin: (x: 20mm, top: 25mm, bottom: 24mm),
  header: context if here().page() > 1 {
    let (title, about) = report.header
    let halves = (title, about.map(text).join(linebreak())).map(quiet.with(size: 8.5pt))
    grid(columns: (1fr, 1fr), gutter: 1em, align: (left + bottom, right + bottom), ..halves)
  },
  footer: context align(center, quiet(counter(page).display("1 / 1", both: true))),
)
#show heading.where(level: 1): set text(14.5pt, fill: accent)
#show heading.where(level: 1): set block(above: 22pt, below: 11pt)
#show heading.where(level: 2): set text(11.5pt)
#show heading.where(level: 2): set block(above: 17pt, below: 10pt)
#show math.equation: set text(font: ("New Computer Modern Math", ..fonts), weight: 400)
#show figure: set block(above: 14pt, below: 14pt)
#show figure.caption: it => quiet[*Figure #context it.counter.display().* #it.body]
#show regex("\\S{25,}"): it => it.text.clusters().map(box).join()
// The fonts' own raised digits are too small for an exponent to be read safely.
#let lowered = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".clusters().zip("0123456789−".clusters()).to-dict()
#show regex("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+"): it => super(
  typographic: false, size: 0.7em, baseline: -0.38em, it.text.clusters().map(c => lowered.at(c)).join(),
)

#let formula(nodes) = {
  for (kind, body, parts) in nodes {
    let parts = parts.map(formula)
    if kind == "text" { math.upright(text(body)) }
    else if kind == "name" { math.op(body) }
    else if kind == "sign" {
      // Only a fence stretches its brackets.
      if body in "()[]|" { math.class("normal", symbol(body)) } else { [#symbol(body)] }
    }
    else if kind == "fraction" { math.frac(..parts) }
    else if kind == "root" { math.root(if body != "" { body }, ..parts) }
    else if kind == "fence" { math.lr([#symbol(body.first())#parts.first()#symbol(body.last())]) }
    else if kind == "sup" { math.attach(parts.first(), tr: parts.last()) }
    else if kind == "sub" { math.attach(parts.first(), b: parts.last()) }
    else { parts.first() }
  }
  []
}

// The caption stands beside the last line where there is room, and under it otherwise.
#let equation(item) = for (i, nodes) in item.lines.enumerate() {
  let shown = pad(left: if i == 0 { 1em } else { 3em }, {
    show math.equation: set align(left)
    math.equation(block: true, if i > 0 { math.class("normal", box()) } + formula(nodes))
  })
  let note = if i == item.lines.len() - 1 and item.text != "" { quiet(item.text) }
  block(width: 100%, breakable: false, spacing: 11pt, layout(room => {
    let width = measure(shown).width
    let fitted = if width <= room.width { shown } else {
      scale(room.width / width * 100%, reflow: true, box(width: width, shown))
    }
    if note == none { fitted }
    else if width + measure(note).width + 20pt <= room.width {
      grid(columns: (auto, 1fr), align: (horizon, right + horizon), fitted, note)
    } else { stack(spacing: 7pt, fitted, align(right, note)) }
  }))
}

#let tabulated(item) = block(breakable: not item.short, spacing: 13pt, {
  set text(9.5pt * item.scale)
  let headed = item.header.len() > 0
  let rule(weight) = if headed { (table.hline(stroke: weight),) }
  table(
    columns: item.shares.map(share => share * 1fr),
    align: (x, y) => if item.figures and x > 0 { right } else { left },
    stroke: none,
    inset: (x: 0.5em, y: 0.47em),
    ..if headed { (table.header(..rule(0.8pt), ..item.header.map(strong), ..rule(0.4pt)),) },
    ..for (name, ..others) in item.rows {
      (if headed { name } else { quiet(name) }, ..others).map(table.cell.with(breakable: false))
    },
    ..rule(0.8pt),
  )
})

#block(below: 14pt, text(21pt, weight: "bold", report.title))
#block(below: 16pt, quiet(size: 10.5pt, report.subtitles.map(text).join(linebreak())))

#for (result, label, verdicts) in report.results {
  block(width: 100%, fill: wash, inset: 12pt, spacing: 8pt, breakable: false, {
    block(below: 11pt, text(16pt, weight: "bold", fill: accent, result))
    block(quiet(label))
    for verdict in verdicts { block(verdict) }
  })
}
#v(4pt)
#for warning in report.warnings {
  block(width: 100%, stroke: (left: 1.5pt + caution), inset: (left: 11pt, y: 3pt), warning)
}

#for item in report.body {
  if item.kind == "heading" {
    heading(level: item.level, numbering: if item.level == 1 { "1 " }, item.text)
  }
  else if item.kind == "prose" { par(justify: true, item.text) }
  else if item.kind == "equation" { equation(item) }
  else if item.kind == "plot" {
    figure(image(item.file, width: item.share * 100%, alt: item.text), caption: item.text)
  }
  else { tabulated(item) }
}

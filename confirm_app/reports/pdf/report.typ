// Sets the blocks that `blocks.py` describes. Every string is shown as it is; none is evaluated.
#let doc = json(bytes(sys.inputs.data))

#let ink = rgb("#1a2433")
#let muted = rgb("#566376")
#let rule = 0.4pt + rgb("#c9d1db")
#let shade = rgb("#f1f4f7")
#let tones = (
  identified: rgb("#7a1f86"), indicated: rgb("#5b3fb0"), not_identified: rgb("#23567f"), not_detected: muted,
  inconclusive: rgb("#7f5200"), bad: rgb("#b0261e"), warn: rgb("#7f5200"),
  manual: rgb("#0b6570"), strong: ink,
  positive: rgb("#7a1f86"), unconfirmed: rgb("#5b3fb0"), invalid: rgb("#7f5200"), negative: muted,
)

#set document(title: doc.title + " " + doc.number, author: doc.laboratory)
#set text(font: "Source Sans Pro", size: 9pt, fill: ink, lang: "en", ligatures: false, top-edge: 0.7em, bottom-edge: 0pt)
#set par(leading: 0.5em, spacing: 0.8em)
#set page(
  paper: "a4",
  margin: (x: 18mm, top: 23mm, bottom: 20mm),
  header: block(width: 100%, stroke: (bottom: rule), inset: (bottom: 5pt), text(8pt, fill: muted)[
    #doc.running #h(1fr) #text(weight: "semibold", fill: ink, doc.number)
  ]),
  footer: text(8pt, fill: muted)[
    #text(fill: tones.bad, weight: "semibold", doc.marks) #h(1fr)
    #context [Page #here().page() of #counter(page).final().first()]
    #if "footnote" in doc [\ #text(7pt, doc.footnote)]
  ],
  foreground: if doc.draft { rotate(-50deg, text(130pt, weight: "bold", fill: rgb(176, 38, 30, 16), "DRAFT")) },
)
#let has-chapters = doc.blocks.any(it => it.kind == "chapter")
#let section = if has-chapters { 2 } else { 1 }
#set heading(numbering: if has-chapters { "1.1" })
#show heading: it => block(above: 17pt, below: 7pt, sticky: true, text(
  if it.level < section { 14pt } else { 11.5pt }, weight: "semibold",
  if it.numbering != none { counter(heading).display(it.numbering) + h(7pt) } + it.body,
))
// A result has a bookmark, and prints its own title.
#show heading.where(level: 3): it => it.body
#show outline.entry.where(level: 1): set text(weight: "semibold")
#show outline.entry.where(level: 1): set block(above: 9pt)

#let cell(value) = {
  if type(value) == str { value }
  else if type(value) == array { value.map(cell).join(linebreak()) }
  else if "hash" in value { text(font: "DejaVu Sans Mono", size: 6.6pt, value.hash) }
  else if value.tone == "muted" { text(fill: muted, value.text) }
  else { text(fill: tones.at(value.tone), weight: "semibold", value.text) }
}
#let width(share) = if share == 0 { auto } else { share * 1fr }

#let facts(rows) = grid(
  columns: (32mm, 1fr), row-gutter: 6pt, column-gutter: 6pt,
  ..rows.map(((name, value)) => (text(fill: muted, name), cell(value))).flatten(),
)

#let listing(it) = {
  set text(if it.dense { 7.5pt } else { 8.5pt })
  set grid.cell(breakable: not it.whole_rows)
  grid(
    columns: it.widths.map(width), inset: (x: 4pt, y: if it.dense { 2.8pt } else { 4.2pt }), stroke: (bottom: rule),
    fill: (_, y) => if y == 0 { shade },
    grid.header(..it.header.map(name => text(if it.dense { 7pt } else { 8pt }, weight: "semibold", fill: muted, name))),
    ..it.cells.map(cell),
  )
}

#let notice(it) = block(
  width: 100%, inset: (x: 8pt, y: 6.5pt), above: 7pt, below: 7pt,
  fill: tones.at(it.tone).lighten(92%), stroke: (left: 2pt + tones.at(it.tone)),
  [#text(weight: "semibold", fill: tones.at(it.tone), it.title) #it.text],
)

// Labels are placed over the drawing, in points from its top left corner.
#let drawing(it) = block(width: it.width * 1pt, height: it.height * 1pt, spacing: 6pt, breakable: false, {
  set text(7pt, fill: muted)
  place(image(bytes(it.svg), format: "svg", width: it.width * 1pt, height: it.height * 1pt))
  for (x, y, label) in it.labels { place(dx: x * 1pt, dy: y * 1pt, label) }
})

#let struck(column, rows) = if rows == () { column } else {
  column.split("\n").enumerate().map(((row, value)) => if row in rows { strike(value) } else { value }).join(linebreak())
}

// Each column is one paragraph, which Typst sets several times faster than a cell for each figure.
#let figures(it) = block(spacing: 6pt, breakable: it.long, stroke: (bottom: rule), grid(
  columns: (auto,) + (1fr,) * (it.header.len() - 1), inset: (x: 3pt, y: 3.5pt),
  align: (left,) + (right,) * (it.header.len() - 1), fill: (_, y) => if y == 0 { shade },
  ..it.header.map(name => text(7pt, fill: muted, name)),
  ..it.columns.map(column => struck(column, it.at("struck", default: ()))),
))

#let checks(it) = block(spacing: 6pt, grid(
  columns: (21mm, 1fr, auto, auto), row-gutter: 4pt, column-gutter: 8pt, inset: (x: 3pt), ..it.cells.map(cell),
))

#let part(it) = {
  if it.kind == "chapter" {
    if it.new_page { pagebreak(weak: true) }
    heading(it.text)
  }
  else if it.kind == "contents" {
    pagebreak(weak: true)
    heading(numbering: none, outlined: false, bookmarked: true)[Contents]
    outline(title: none, depth: 2)
  }
  else if it.kind == "heading" {
    heading(level: section, it.text)
    if it.note != "" { block(sticky: true, text(8pt, fill: muted, it.note)) }
  }
  else if it.kind == "text" { par(cell(it.text)) }
  else if it.kind == "facts" { facts(it.rows) }
  else if it.kind == "table" { listing(it) }
  else if it.kind == "notice" { notice(it) }
  else if it.kind == "drawing" { drawing(it) }
  else if it.kind == "figures" { figures(it) }
  else if it.kind == "checks" { checks(it) }
  else if it.kind == "result" {
    block(breakable: it.long, above: 16pt, width: 100%, stroke: (top: 0.8pt + ink), inset: (top: 6pt), {
      set text(8pt)
      if has-chapters { place(hide(heading(level: 3, numbering: none, it.title))) }
      block(below: 6pt, sticky: true, text(10.5pt)[#text(weight: "semibold", it.title) #h(1fr) #cell(it.verdict)])
      for inner in it.blocks { part(inner) }
    })
  }
}

#block(below: 8pt, text(11pt, fill: muted, doc.laboratory))
#block(below: 12pt, text(19pt, weight: "semibold", doc.title))
#for it in doc.blocks { part(it) }
// Placed, so that it can reach into the margin and never gets a page to itself.
#place(center, dy: 10pt, text(8pt, fill: muted)[
  The results relate only to the items tested. #doc.at("ending", default: "End of report.")
])
// Each is left empty below its first line, for a page of an attached PDF.
#for it in doc.at("appended", default: ()) {
  pagebreak()
  if it.first { heading(level: section, it.text) } else { text(8pt, fill: muted, it.text) }
}

// Typesets report.json. Its strings are shown as they are, never evaluated.
#import "equations.typ": equations
#let report = json("report.json")
#let squeeze = float(sys.inputs.squeeze) * 1cm
#let accent = rgb("#0b4f7c")
#let quiet = luma(75)

#set document(title: report.title, date: none) // the same run gives the same file
#set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 10pt, lang: "en", ligatures: false)
#set par(leading: 0.55em, spacing: 0.85em)
#set page(paper: "a4", margin: (x: 2cm, top: 1.8cm - squeeze, bottom: 2cm - squeeze), footer: context {
  set text(size: 8pt, fill: quiet)
  grid(columns: (1fr, auto), gutter: 1em, report.footer, [Page #counter(page).display("1 of 1", both: true)])
})
#show heading: set text(fill: accent)
#show heading.where(level: 1): set text(size: 14pt)
#show heading.where(level: 1): set block(above: 1.5em, below: 0.7em)
#show heading.where(level: 2): set text(size: 11pt)
#show heading.where(level: 2): set block(above: 1.2em, below: 0.6em)
#show math.equation.where(block: true): set block(above: 0.7em, below: 0.8em)

#show regex("−?[0-9][0-9.,]* (%|m/s|GPa|MPa)"): box // keeps a number with its unit

#let note(body) = text(size: 8.5pt, fill: quiet, body)

#let draw-table(item) = {
  let letters = item.align.clusters()
  let cell(parts) = { parts.at(0); if parts.at(1) != "" { linebreak(); text(size: 7.5pt, fill: quiet, parts.at(1)) } }
  let long = item.rows.len() > 14 or item.rows.flatten().map(part => part.len()).sum() > 1500
  block(breakable: long, width: 100%, {
    set text(size: if letters.len() > 10 { 8.3pt } else { 9pt }, number-width: "tabular")
    set par(leading: 0.4em)
    set table.cell(breakable: false)
    let with-columns(columns) = table(
      columns: columns,
      align: letters.map(letter => if letter in "re" { right } else { left }),
      stroke: none,
      inset: (x: if letters.len() > 10 { 3.5pt } else { 5pt }, y: 2.6pt),
      fill: (_, y) => if y > 0 and calc.even(y) { luma(245) },
      table.hline(stroke: 0.7pt),
      table.header(..item.rows.first().map(parts => strong(cell(parts))), table.hline(stroke: 0.4pt)),
      ..item.rows.slice(1).map(row => row.map(cell)).join(),
      table.hline(stroke: 0.7pt),
    )
    // A widened column gets only what the others leave, which in a full table is too little.
    context {
      let natural = with-columns(letters.len())
      if measure(natural).width > 16cm and letters.last() != "w" { natural } else {
        with-columns(letters.map(letter => if letter in "we" { 1fr } else { auto }))
      }
    }
    if item.note != "" { block(above: 0.5em, note(item.note)) }
  })
}

#let beside-caption(figure) = block(breakable: false, grid(
  columns: (figure.width * 1cm, 1fr),
  column-gutter: 0.5cm,
  align: horizon,
  image(figure.file, width: 100%),
  text(size: 8.5pt, figure.caption),
))

#let draw-figures(item) = block(breakable: false, above: 0.9em, below: 0.9em, grid(
  columns: item.items.map(figure => figure.width * 1cm),
  column-gutter: if item.items.len() > 3 { 0.2cm } else { 0.32cm },
  row-gutter: 3pt,
  ..{
    let images = item.items.map(figure => image(figure.file, width: 100%))
    if item.titles {
      item.items.map(figure => align(center + bottom, text(size: 8.5pt, weight: "bold", figure.caption))) + images
    } else {
      images + item.items.map(figure => { set par(leading: 0.4em); set text(size: 8.5pt); figure.caption })
    }
  },
))

#block(below: 0.7em, text(size: 19pt, weight: "bold", fill: accent, report.title))
#note(report.subtitle)

#for item in report.blocks {
  if item.kind == "heading" { heading(level: item.level, item.text) }
  else if item.kind == "plain" { block(item.text) }
  else if item.kind == "intro" { block(sticky: true, item.text) }
  else if item.kind == "note" { block(note(item.text)) }
  else if item.kind == "lead" {
    block(width: 100%, inset: 7pt, fill: rgb("#eef4f8"), stroke: (left: 2pt + accent), sticky: true, breakable: false, item.text)
  }
  else if item.kind == "cautions" {
    block(width: 100%, inset: 7pt, fill: rgb("#fdf3e7"), stroke: (left: 2pt + rgb("#d55e00")), sticky: true, breakable: false,
      text(size: 9.5pt, item.items.join(parbreak())))
  }
  else if item.kind == "bullets" { text(size: 9.5pt, list(..item.items)) }
  else if item.kind == "equation" { equations.at(item.key) }
  else if item.kind == "table" { draw-table(item) }
  else if item.kind == "figures" {
    let first = item.items.first()
    if item.items.len() == 1 and first.width < 12 and not item.titles { beside-caption(first) } else { draw-figures(item) }
  }
  else if item.kind == "checksums" {
    text(size: 8.5pt, grid(columns: (1fr, auto), gutter: 4pt, ..item.rows.map(row => (row.at(0), text(size: 8pt, raw(row.at(1))))).join()))
  }
}
#context [#metadata((here().page(), here().position().y.cm())) <end>]

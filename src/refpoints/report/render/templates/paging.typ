// Nothing floats, so a figure can neither leave its section nor split a table. To keep the pages full,
// `flow` follows the page breaks by measuring. A figure that would leave a hole is made a little smaller, or
// waits while the rest of its section fills the page. Typst still breaks the pages, so a wrong forecast
// costs only space.

#let block-gap = 15pt
#let smallest-figure = 0.75
// A table that is taller than this share of a page may run on to the next, if its first rows find room.
#let tallest-whole-table = 0.25
#let first-rows = 110pt

// A template may set margins of any kind. Those that are not one length are taken as an inch.
#let text-area() = {
  let margin = if type(page.margin) == length { page.margin }
    else if type(page.margin) == relative { page.margin.length } else { 1in }
  (width: page.width - 2 * margin.to-absolute(), height: page.height - 2 * margin.to-absolute())
}

// Each item has a `kind` and a `body`. A figure's body takes the width of its image, and a table's whether
// it may break. A heading is not measured, as a template may give it a page break, which cannot be.
#let flow(..items) = context {
  let (width, height) = text-area()
  let tall(body) = measure(body, width: width).height
  let aspects = json("aspects.json")
  let queue = items.pos().map(item => if "key" in item { item + (aspect: aspects.at(item.key)) } else { item })
  queue = queue.map(item => item + (height:
    if item.kind == "heading" { (10.2pt, 8.7pt, 7.3pt).at(calc.min(item.level, 3) - 1) }
    else if item.kind == "figure" { tall((item.body)(width)) }
    else if item.kind == "table" { tall((item.body)(false)) }
    else if item.kind == "text" { tall(item.body) } else { 0pt }
  ))
  let breaks(item) = item.kind == "text" or item.kind == "table" and item.height > tallest-whole-table * height
  let least(item) = if not breaks(item) { item.height }
    else { calc.min(item.height, if item.kind == "table" { first-rows } else { 22pt }) }
  let gap(before, item) = if item.kind == "heading" { (23pt, 20pt, 16.5pt).at(calc.min(item.level, 3) - 1) }
    else if before == "text" and item.kind == "text" or before == "heading" and item.kind == "text" { 11pt }
    else { block-gap }
  // `used` is the height that is taken on this page, and `held` that of the headings that end it.
  let (used, held, before) = (0pt, 0pt, "page")
  while queue.len() > 0 {
    let item = queue.first()
    let room(item) = height - used - if used > 0pt { gap(before, item) } else { 0pt }
    let (index, scale) = (0, 1)
    // A tall figure needs a new page, so it takes the first break that its section's text comes to.
    if item.kind == "text" and before != "heading" and room(item) < calc.min(item.height, height / 4) {
      let next = queue.position(other => other.kind != "text")
      if next != none and queue.at(next).kind == "figure" and queue.at(next).height > 0.6 * height {
        item = queue.remove(next)
        queue.insert(0, item)
      }
    }
    if item.kind == "figure" and item.height > room(item) {
      let fitting = 1 - (item.height - room(item) + 14pt) / (item.aspect * width)
      let next = queue.position(other => other.kind != "figure")
      let filler = if next != none { queue.at(next) }
      let fills = filler != none and filler.kind in ("text", "table") and least(filler) < room(filler)
      if fitting >= 0.9 or fitting >= smallest-figure and not fills { scale = fitting }
      else if fills { index = next }
      // On a page of its own it must still leave room for its headings.
      else { scale = calc.min(1, 1 - (item.height + held + 2 * block-gap - height) / (item.aspect * width)) }
    }
    item = queue.remove(index)
    if item.kind == "figure" {
      item.height -= (1 - scale) * item.aspect * width
      (item.body)(scale * width)
    } else if item.kind == "table" {
      if breaks(item) {
        block(breakable: false, height: first-rows, above: block-gap, below: 0pt)
        v(-first-rows - block-gap)
      }
      (item.body)(breaks(item))
    } else { item.body }

    if item.kind == "page" { (used, held) = (0pt, 0pt) } else {
      if item.kind != "heading" and least(item) > room(item) { used = held }
      let space = if used > 0pt { gap(before, item) } else { 0pt }
      held = if item.kind != "heading" { 0pt } else if held > 0pt { held + space + item.height } else { item.height }
      used += space + item.height
      // A table repeats its header, and half a row or line is lost at the break.
      while breaks(item) and used > height { used += if item.kind == "table" { 36pt } else { 4pt } - height }
    }
    before = item.kind
  }
}

// `body` takes the width of the text. It is set as large as fits below the heading. What would not fit even
// at the smallest size, as with much text of the analyst's, runs on to a second page.
#let one-sheet(body) = context {
  let (width, height) = text-area()
  let wide(size) = block(width: width / size, body(width))
  let size = range(100, 64, step: -2).map(size => size / 100)
    .find(size => measure(wide(size)).height * size <= height - 48pt)
  if size in (1, none) { body(width) } else { scale(size * 100%, reflow: true, box(wide(size))) }
}

// Draws the map's cells as they come near the view. Row 0 and column 0 hold the names.
const SPARE_ROWS = 6;
const SPARE_COLUMNS = 8;

// The cell has room for the figure alone. Its label, which the caption repeats, has the unit too.
function showAmount(link, amount, unidentified) {
  const figure = amount.match(/^(?:[<>≤≥] )?\S+/)[0];
  link.textContent = unidentified ? `(${figure})` : figure;
  link.ariaLabel += `, ${amount}${unidentified ? " (unidentified peak)" : ""}`;
}

export class Cells {
  constructor(table, { address, looks, rows, amounts }) {
    Object.assign(this, { table, address, looks, rows, amounts, scroller: table.parentElement });
    this.lastRow = rows.length;
    this.lastColumn = rows[0].length;
    this.models = looks.map(({ classes, label }) => {
      const cell = document.createElement("td");
      cell.append(Object.assign(document.createElement("a"), { className: classes, ariaLabel: label, tabIndex: -1 }));
      return cell;
    });
  }

  // Whether there is a link at that place. Filters leave gaps.
  has(row, column) {
    return row === 0 || Boolean(this.rows[row - 1][column - 1]);
  }

  linkAt(row, column) {
    if (row) this.draw(row, column);
    return this.table.rows[row].cells[column].querySelector("a");
  }

  draw(row, lastColumn) {
    const element = this.table.rows[row];
    const missing = this.rows[row - 1].slice(element.cells.length - 1, lastColumn);
    element.append(...missing.map((entry) => (entry ? this.cell(...entry) : document.createElement("td"))));
  }

  cell(id, look) {
    const cell = this.models[look].cloneNode(true);
    cell.firstChild.href = this.address.join(id);
    if (id in this.amounts) showAmount(cell.firstChild, this.amounts[id], this.looks[look].unidentified);
    return cell;
  }

  drawInView() {
    const { scrollTop, scrollLeft, clientHeight, clientWidth } = this.scroller;
    const height = this.table.rows[1].getBoundingClientRect().height;
    const width = this.table.rows[0].cells[1].getBoundingClientRect().width;
    const lastRow = Math.min(this.lastRow, Math.ceil((scrollTop + clientHeight) / height) + SPARE_ROWS);
    const lastColumn = Math.ceil((scrollLeft + clientWidth) / width) + SPARE_COLUMNS;
    for (let row = Math.max(1, Math.floor(scrollTop / height) - SPARE_ROWS); row <= lastRow; row++) this.draw(row, lastColumn);
  }

  drawAll() {
    for (let row = 1; row <= this.lastRow; row++) this.draw(row, this.lastColumn);
  }
}

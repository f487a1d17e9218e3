from PySide6.QtWidgets import QStyledItemDelegate


def test_a_table_looks_just_as_the_style_sheet_alone_would_paint_it(clerk):
    clerk.find("ed")
    table = clerk.screen.table
    table.show_rows([*table.rows[:3], ("7", "Nguyễn & Sons", "A long way " * 30, "", "Two\nlines", "−$1.50", "")])
    quick = table.grab().toImage()
    table.setItemDelegate(QStyledItemDelegate(table))
    assert quick == table.grab().toImage()

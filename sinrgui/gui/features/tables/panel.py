"""The tables of links, nodes and packets, in step with the canvas."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QItemSelection, QItemSelectionModel, QModelIndex, QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLineEdit, QToolButton, QVBoxLayout

from sinrgui.gui.features.tables.columns import idle_titles
from sinrgui.gui.features.tables.listing import Listing, listing
from sinrgui.gui.features.tables.listing_model import ListingModel
from sinrgui.gui.features.tables.table_view import TableView
from sinrgui.gui.shell.docks import Panel
from sinrgui.gui.shell.window import Window
from sinrgui.gui.state.editing import is_small
from sinrgui.gui.state.focus import Item, Kind, Selection, nodes_of
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.widgets.appearance import icon
from sinrgui.gui.widgets.text import label
from sinrgui.model import InputError, Instance, Ints, Monitor
from sinrgui.model.units import counted

KINDS: tuple[Kind, ...] = ("link", "node", "packet")
_MOST_RANGES = 200
_HOW_TO_ADD = {
    "link": "Press L and drag on the canvas.",
    "node": "Press N and click.",
    "packet": "Press P and drag from node to node.",
}


class TablesPanel(Panel):
    def __init__(self, window: Window) -> None:
        super().__init__(window.editor)
        self._window = window
        self._worker, self._copier = self.editor.new_worker(), self.editor.new_worker("Copying")
        self._asked: tuple[object, ...] = ()
        self._followed: Selection | None = None
        self._syncing = False
        self._when_listed: Callable[[], None] | None = None

        self.kind = QComboBox()
        self.kind.addItems([f"{kind.title()}s" for kind in KINDS])
        self.kind.setAccessibleName("Table")
        self.search = QLineEdit(placeholderText="Find by name", clearButtonEnabled=True)
        self.search.setAccessibleName("Find by name")
        self.copy = QToolButton(autoRaise=True)
        self.copy.setAccessibleName("Copy rows")
        self.copy.setToolTip("Copy the selected rows, or all, for a spreadsheet")
        self.footer = label(muted=True, wrap=True)
        self.model = ListingModel(self, listing(Scene(Instance()), "link", "", -1, False, Monitor()))
        self.view = self._new_view()
        self._size_columns()
        top, column = QHBoxLayout(), QVBoxLayout(self)
        for widget in (self.kind, self.search, self.copy):
            top.addWidget(widget)
        column.setContentsMargins(4, 6, 4, 4)
        column.addLayout(top)
        column.addWidget(self.view)
        column.addWidget(self.footer)

        self.kind.currentIndexChanged.connect(self._switch)
        self.search.textChanged.connect(self.refresh_soon)
        self.search.returnPressed.connect(self._go_to_match)
        self.copy.clicked.connect(self._copy)
        self.model.typed.connect(self._typed)

    def _new_view(self) -> TableView:
        view = TableView("Rows")
        view.setModel(self.model)
        view.setAlternatingRowColors(True)
        view.setMouseTracking(True)
        view.setSelectionBehavior(view.SelectionBehavior.SelectRows)
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        view.verticalHeader().hide()
        header = view.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        header.setSortIndicatorClearable(True)
        header.setStretchLastSection(True)
        header.sortIndicatorChanged.connect(self.refresh_now)
        view.selectionModel().selectionChanged.connect(self._rows_picked)
        view.entered.connect(lambda index: self.editor.focus.set_hover(self._item(index)))
        view.left.connect(lambda: self.editor.focus.set_hover(None))
        view.clicked.connect(self._reveal)
        view.copy_requested.connect(self._copy)
        view.customContextMenuRequested.connect(self._menu)
        return view

    def refresh(self) -> None:
        self.copy.setIcon(icon("content-copy"))
        selection, header = self.editor.focus.selection, self.view.horizontalHeader()
        if (
            selection is not self._followed
            and selection.only
            and not len(selection.of(KINDS[self.kind.currentIndex()]))
        ):
            self._followed = selection
            self.kind.setCurrentIndex(KINDS.index(selection.only.kind))
        descending = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        scene, kind = self.editor.scene, KINDS[self.kind.currentIndex()]
        asked = (scene, kind, self.search.text(), header.sortIndicatorSection(), descending)
        if asked == self._asked:
            self._show_selection()
        elif is_small(scene.instance):
            self._worker.cancel()
            self._show(listing(*asked, Monitor()))
        else:
            self._worker.submit(partial(listing, *asked), self._show, grace=0.5)
        self._asked = asked

    def _after_listing(self, call: Callable[[], None]) -> None:
        self.refresh_now()
        if self._worker.busy:
            self._when_listed = call
        else:
            call()

    def _switch(self) -> None:
        self._followed = self.editor.focus.selection
        self.view.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.refresh_now()

    def _show(self, shown: Listing) -> None:
        other_kind, scrolled = shown.kind != self.model.listing.kind, self.view.verticalScrollBar().value()
        self._syncing = True
        self.model.show(shown)
        self._syncing = False
        if other_kind:
            self._size_columns()
        else:
            self.view.verticalScrollBar().setValue(scrolled)
        if shown.scene.solution is not None or other_kind:  # or columns would come and go while solving
            idle = idle_titles(shown.scene) if shown.kind == "link" else ()
            for number, column in enumerate(shown.columns):
                self.view.setColumnHidden(number, column.title in idle)
        total, count = len(shown.values[0]), len(shown.order)
        text = counted(total, shown.kind) if count == total else f"{count:,} of {counted(total, shown.kind)}"
        empty = f"No {shown.kind}s yet. {_HOW_TO_ADD[shown.kind]}"
        self.footer.setText(text if total else f"{shown.scene.awaited}…" if shown.scene.awaited else empty)
        self._show_selection()
        if self._when_listed and not self._worker.busy:
            call, self._when_listed = self._when_listed, None
            call()

    def _size_columns(self) -> None:
        for number, column in enumerate(self.model.listing.columns):
            metrics = self.fontMetrics()
            width = max(metrics.horizontalAdvance("0") * column.width - 6, metrics.horizontalAdvance(column.title) + 14)
            self.view.setColumnWidth(number, width)

    @property
    def _in_step(self) -> bool:
        """Whether the rows' indices hold in the document."""
        ids = f"{self.model.listing.kind}_ids"
        mine, now = getattr(self.model.listing.scene.instance, ids), getattr(self.editor.document.instance, ids)
        return bool(mine is now or mine == now)

    def _item(self, index: QModelIndex) -> Item | None:
        shown = self.model.listing
        return Item(shown.kind, int(shown.order[index.row()])) if index.isValid() and self._in_step else None

    def _picked(self) -> Ints:
        ranges = self.view.selectionModel().selection()
        order = self.model.listing.order
        return np.concatenate(
            [order[:0], *(order[ranges.at(i).top() : ranges.at(i).bottom() + 1] for i in range(ranges.count()))]
        )

    def _rows_picked(self) -> None:
        if not self._syncing and self._in_step:
            self.editor.focus.select(**{f"{self.model.listing.kind}s": self._picked()})  # type: ignore[arg-type]
            self._followed = self.editor.focus.selection

    def _show_selection(self) -> None:
        shown, selection, model = self.model.listing, self.editor.focus.selection, self.model
        chosen = np.zeros(len(shown.values[0]), bool)
        chosen[selection.of(shown.kind) if self._in_step else []] = True
        edges = np.flatnonzero(np.diff(chosen[shown.order], prepend=False, append=False)).reshape(-1, 2)
        model.tinted = chosen if len(edges) > _MOST_RANGES else None
        if not np.array_equal(np.sort(self._picked()), np.flatnonzero(chosen)):
            rows = QItemSelection()
            for first, end in edges.tolist() if model.tinted is None else []:
                rows.select(model.index(first, 0), model.index(end - 1, model.columnCount() - 1))
            self._syncing = True
            self.view.selectionModel().select(rows, QItemSelectionModel.SelectionFlag.ClearAndSelect)
            self._syncing = False
            if len(edges):
                self.view.scrollTo(model.index(int(edges[0, 0]), max(0, self.view.columnAt(0))))
        self._followed = selection
        self.view.viewport().update()

    def _reveal(self, index: QModelIndex) -> None:
        if item := self._item(index):
            self.editor.focus.reveal_requested.emit(nodes_of(self.editor.document.instance, item))

    def _go_to_match(self) -> None:
        """Enter selects the best match, and looks in the other tables if this one has no such name."""
        instance, name = self.editor.document.instance, self.search.text().strip()
        having = [kind for kind in KINDS if name in getattr(instance, f"{kind}_ids")]
        if having and KINDS[self.kind.currentIndex()] not in having:
            self.kind.setCurrentIndex(KINDS.index(having[0]))

        def select_first() -> None:
            if item := self._item(self.model.index(0, 0)):
                self.editor.focus.select_item(item, reveal=True)

        self._after_listing(select_first)

    def _typed(self, item: int, number: int, text: str) -> None:
        shown = self.model.listing
        column, name = shown.columns[number], shown.values[0][item]

        def change(instance: Instance) -> Instance:
            index = getattr(instance, f"{shown.kind}_index").get(name)
            try:
                return instance if index is None or column.edit is None else column.edit(instance, index, text)
            except InputError as error:
                raise InputError(error.cause, place=f"{shown.kind.title()} {name} was not changed") from None

        self._window.notices.hide("error")
        what = {"From": "start", "To": "end"}.get(column.title, column.title.partition(" (")[0].lower())
        self.editor.editing.apply(f"Change {what} of {name}" if number else f"Rename {name}", change)

    def _copy(self) -> None:
        shown = self.model.listing
        items = self.editor.focus.selection.of(shown.kind) if self._in_step else shown.order
        items = items[np.isin(items, shown.order)]
        items = items if len(items) else shown.order

        def done(text: str) -> None:
            QGuiApplication.clipboard().setText(text)
            self._window.status.flash(f"Copied {counted(len(items), 'row')}")

        self._copier.submit(partial(shown.as_text, items), done)

    def _menu(self, at: QPoint) -> None:
        if len(self.editor.focus.selection):
            self.editor.requests.context_menu.emit(self.view.viewport().mapToGlobal(at))

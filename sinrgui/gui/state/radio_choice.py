"""The radios that the window offers by title: two idealised ones, and the real chips."""

import dataclasses

from sinrgui.gui.state.editor import Editor
from sinrgui.gui.state.preference_store import preference, remember
from sinrgui.model import Radio
from sinrgui.model.presets import PRESETS

IDEAL = {"Default": Radio(), "Textbook": Radio(alpha=4, beta=1, noise_mw=1e-9, reference_loss_db=0)}
CHIPS = {preset.title: preset for preset in PRESETS.values()}
MOTE, LONG_RANGE = PRESETS["cc2420"].title, PRESETS["wifi6-outdoor"].title
_STOCK_SITES = {(each.alpha, each.reference_loss_db) for each in (*IDEAL.values(), *map(Radio.preset, PRESETS))}


def title_of(radio: Radio) -> str | None:
    return radio.chip.title if radio.chip else next((title for title, each in IDEAL.items() if each == radio), None)


def radio_named(title: str, before: Radio) -> Radio:
    """With a chip, α and the loss at 1 m stay if they are the user's own, unless they alone tell it from another."""
    if title in IDEAL:
        return IDEAL[title]
    preset = CHIPS[title]
    chip_only = dataclasses.replace(before, **preset.values(with_site=False))
    own_site = (before.alpha, before.reference_loss_db) not in _STOCK_SITES
    return dataclasses.replace(before, **preset.values(with_site=not (own_site and chip_only.chip is preset)))


def last_radio() -> str:
    title = preference("radio", MOTE)
    return title if title in IDEAL or title in CHIPS else MOTE


def remember_radio(title: str) -> None:
    remember(radio=title)


def choose_radio(editor: Editor, title: str) -> None:
    """One undo step. A real chip also chooses robust powers."""
    document, before = editor.document, editor.document.instance.radio
    radio = radio_named(title, before)
    if radio != before:
        document.edit(f"Radio preset {title}", document.instance.replace(radio=radio))
    if title in CHIPS:
        editor.solving.set_options(powers="robust", with_last_edit=radio != before)
    remember_radio(title)

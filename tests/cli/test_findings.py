"""A list of findings on the terminal begins with the causes."""

import json
import re
from dataclasses import replace

import click
import pytest
from click.testing import CliRunner

from fsm.cli.findings import print_findings
from tests.support import TODAY, run


def listed(output):
    return re.findall(r"(?:error|warning|note) \[([\w-]+)\] (\S+):", output)


@pytest.fixture
def without_defaults(plant):
    """Each of its three instruments lacks the same times, and two findings on its hazard follow from that."""
    del plant.settings["defaults"]
    return plant.write()


def test_what_follows_from_a_finding_is_only_counted_under_it(without_defaults):
    result = run("verify", without_defaults, "--as-of", TODAY)
    assert listed(result.output) == [("defaults-missing", "project")]
    assert re.search(r"\n    5 more findings follow from this, on PLC, PT, XV and H\.\n", result.output)
    assert "add --all-findings." in result.output
    assert "Begin with [defaults-missing] at project.yaml" in result.output


def test_all_are_listed_on_request_with_the_same_counts_and_exit_status(without_defaults):
    short, whole, as_json = (
        run("verify", without_defaults, "--as-of", TODAY, *flags)
        for flags in ((), ["--all-findings"], ["--json"])
    )
    found = json.loads(as_json.stdout)["findings"]
    assert listed(whole.output)[0] == ("defaults-missing", "project")
    assert sorted(listed(whole.output)) == sorted((finding["rule"], finding["record"]) for finding in found)
    assert short.output.splitlines()[-1] == whole.output.splitlines()[-1]
    assert "6 errors" in short.output.splitlines()[-1]
    assert short.exit_code == whole.exit_code == 1
    assert "--all-findings" not in whole.output


def test_a_command_without_the_flag_names_one_that_lists_them(without_defaults):
    output = run("optimise", "S", "--project", without_defaults, "--as-of", TODAY).output
    assert re.search(rf"run: fsm verify \S+ --all-findings --as-of {TODAY}\n", output)


@pytest.mark.parametrize("is_new", [False, True])
def test_a_check_that_is_newer_than_the_baseline_says_so(plant, without_defaults, is_new):
    finding = replace(plant.verify().findings[0], is_newer_than_baseline=is_new)
    output = CliRunner().invoke(click.command("show")(lambda: print_findings([finding]))).output
    assert ("This check is new in fsm 0.3.0." in output) == is_new


def test_a_group_on_the_project_begins_with_its_records(plant):
    del plant.requirements["reset"]
    plant.twin("S", "T")
    assert re.search(r"warning \[[\w-]+\] S and T: The SRS", run("verify", plant.write()).output)


def test_what_follows_on_the_same_record_does_not_name_it_again(plant):
    plant["S"]["required_sil"] = 4
    cause, other = plant.verify().sif("S").findings[:2]
    findings = [replace(cause, follows_from=None), replace(other, follows_from=cause)]
    output = (
        CliRunner().invoke(click.command("verify")(lambda: print_findings(findings, unfolded=True))).output
    )
    assert "    1 more finding follows from this.\n" in output


def test_the_optimiser_names_fault_tolerance_as_the_cause(plant):
    plant["TX"].update(type="B", lambda_su="200 FIT")
    output = " ".join(run("optimise", "S", "--project", plant.write()).output.split())
    assert output.startswith("S fails, although its figure leaves a margin of") and "with HFT 0" in output
    assert "No test interval makes up for too little fault tolerance." in output

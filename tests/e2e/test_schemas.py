"""Holds inferred schemas to their promise: a context that renders strictly also validates."""

import case_files
import jsonschema
import pytest


def spellings(value):
    if isinstance(value, dict):
        return set(value).union(*map(spellings, value.values()))
    return set().union(*map(spellings, value)) if isinstance(value, list) else set()


def relies_on_letter_case(case):
    """TemplatePro and Laz find a key in any case, but a schema has one spelling."""
    source = case["files"][case["template"]]
    return case["template"].endswith((".tpro", ".laz")) and any(
        source.lower().count(key.lower()) != source.count(key)
        for key in spellings(case["context"])
    )


def single_file_cases(path):
    return [
        case
        for case in case_files.load(path)
        if len(case["files"]) == 1
        and case.get("context")
        and "expect" in case
        and not case.get("options")
        and not relies_on_letter_case(case)
    ]


@pytest.mark.parametrize(
    "syntax", ["jinja", "templatepro", "teruel", "templatelite", "laz", "mootools",
               "handlebars", "mustache", "liquid"]
)
def test_every_working_context_validates(serve, syntax):
    cases = {
        f"{number}/{case['template']}": case
        for number, case in enumerate(single_file_cases(case_files.FOLDER / f"{syntax}.cases"))
    }
    daemon = serve({name: case["files"][case["template"]] for name, case in cases.items()})
    working = {
        name: case
        for name, case in cases.items()
        if daemon.render(name, case["context"], undefined="strict").status == 200
    }
    assert len(working) >= 20

    refused = {}
    for name, case in working.items():
        schema = daemon.get(f"/v1/templates/{name}").json()["schema"]
        for error in jsonschema.Draft202012Validator(schema).iter_errors(case["context"]):
            refused[case["name"]] = error.message
    assert refused == {}

"""Blackboard and Brightspace from download to import, lateness, and feedback that opens."""

import json
import zipfile

import pytest

QUIZ = 'title = "Quiz"\nexercises = ["E9.2.iii.x1", "E9.2.iv"]\n{}\n[points]\n"E9.2.iv" = 2\n'
DUE = "due = 2027-03-01 23:59:00\nlate_penalty = 10"
BLACKBOARD = [
    ["Last Name", "First Name", "Username", "Student ID", "Quiz [Total Pts: 6 Score] |1672899"],
    ["Quill", "Ada", "a_quill", "", "Needs Grading"],
    ["Moss", "Bob", "00417", "", "Needs Grading"],
    ["Fenn", "Cat", "c.fenn", "", ""],
]
BRIGHTSPACE = (
    "OrgDefinedId,Username,Last Name,First Name,"
    "Quiz Points Grade <Numeric MaxPoints:3 Weight:10>,End-of-Line Indicator\n"
    "#0011,#aquill,Quill,Ada,,#\n#0012,#bmoss,Moss,Bob,,#\n#0013,#bmoss2,Moss,Bob,,#\n"
)


def from_download(desk, files, gradebook, *options):
    desk.write("download.zip", desk.zipped(files))
    book = desk.write("gradebook.csv", gradebook)
    return desk.grade("--gradebook", book, *options, source="download.zip")


def blackboard(desk, gradebook):
    files = {}
    for name, time, rate in [
        ("a_quill", "03-01-09", "7"),
        ("a_quill", "03-01-10", "0.25"),
        ("00417", "03-03-08", "0.25"),
    ]:
        stem = f"Quiz_one_{name}_attempt_2027-{time}-00-00"
        files |= {f"{stem}.txt": "Name: Someone\n", f"{stem}_hw.ipynb": desk.answers(rate=rate)}
    from_download(desk, files, gradebook)
    return [list(row.values())[-2:] for row in desk.table("import.csv")]


@pytest.mark.parametrize(("separator", "encoding"), [(",", "utf-8"), ("\t", "utf-16")])
def test_blackboard_takes_the_latest_attempt(desk, separator, encoding):
    text = "\n".join(separator.join(f'"{cell}"' for cell in row) for row in BLACKBOARD)
    assert blackboard(desk, text.encode(encoding)) == [["a_quill", "6.00"], ["00417", "6.00"]]
    assert f'"{BLACKBOARD[0][-1]}"' in desk.page("import.csv")


def test_a_late_penalty_is_charged_by_the_day_and_can_be_waived(desk):
    desk.write("quiz.toml", QUIZ.format(DUE))
    book = "\n".join(map(",".join, BLACKBOARD))
    assert blackboard(desk, book) == [["a_quill", "6.00"], ["00417", "4.80"]]  # 32 hours: 2 days
    desk.write("out/my-marks.csv", "student,part,mark,days late\n00417,total,,0\n")
    assert blackboard(desk, book)[1] == ["00417", "6.00"]


def test_brightspace_matches_a_name_only_if_it_is_unique(desk):
    files = {
        "501-77 - Ada Quill - Dec 5, 2026 1149 AM - hw.ipynb": desk.answers(rate="7"),
        "501-77 - Ada Quill - Dec 5, 2026 109 PM - hw.ipynb": desk.answers(),
        "502-77 - Bob Moss - Dec 5, 2026 1149 AM - hw.ipynb": desk.answers(),
    }
    from_download(desk, files, BRIGHTSPACE, "--zero-missing")
    assert [list(row.values()) for row in desk.table("import.csv")] == [
        ["#0011", "#aquill", "3.00", "#"]
    ]
    assert "Bob" in desk.said and "No missing student has been given 0" in desk.said


def test_moodle_says_what_is_late_and_what_is_a_draft(desk):
    desk.write("quiz.toml", QUIZ.format(DUE))
    statuses = ["Submitted for grading - 3 days 2 hours late", "Draft (not submitted)"]
    rows = [f"Participant {k},S{k},{status},,3.00" for k, status in enumerate(statuses, start=1)]
    book = "\n".join(["Identifier,Full name,Status,Grade,Maximum Grade", *rows])
    files = {f"S{k}_{k}_assignsubmission_file/hw.ipynb": desk.answers() for k in (1, 2)}
    found = from_download(desk, files, book)
    assert (found["1"]["score"], found["2"]["status"]) == ("1.8", "review")


def test_moodle_strips_signs_from_the_name_of_a_group(desk):
    rows = [f"Participant {k},S{k},R&D: one,,3.00" for k in (1, 2)]
    book = "\n".join(["Identifier,Full name,Group,Grade,Maximum Grade", *rows])
    files = {"Ramp;D one_90_assignsubmission_file/hw.ipynb": desk.answers()}
    assert [row["score"] for row in from_download(desk, files, book).values()] == ["3", "3"]


def test_feedback_opens_under_the_name_that_canvas_gives_it(desk):
    desk.write("download.zip", desk.zipped({"quill_4101_90017_hw.ipynb": desk.answers(rate="0.5")}))
    desk.grade(source="download.zip")
    with zipfile.ZipFile(desk.out / "feedback.zip") as archive:
        notebook = json.loads(archive.read("quill_4101_90017_hw.ipynb"))
    assert "1 / 3" in "".join(notebook["cells"][0]["source"])

from playwright.sync_api import expect

ID = "E9.2.i.sketch"


def test_a_sketch_is_pointed_at_copied_pasted_and_marked(lab):
    name = lab.write("import nnd_widgets as nnd", f'nnd.panel("{ID}")', f'nnd.check("{ID}", ...)')
    with lab.open(name, permissions=["clipboard-read", "clipboard-write"]) as notebook:
        page, panel = notebook.page, notebook.panel()
        feedback = page.locator(".nnd-feedback")
        expect(feedback).to_have_attribute("data-status", "unanswered")

        # The gradient [6x1 - 2x2 - 1, 6x2 - 2x1 - 1] is zero at (1/4, 1/4), and A(1, 1) = 4(1, 1).
        notebook.drag(panel, "stationary point", [0.25, 0.25])
        notebook.drag(panel, "smaller λ", [0, 0])
        notebook.drag(panel, "larger λ", [0.35, 0.15])
        panel.get_by_role("button", name="Copy").click()
        expect(panel.get_by_text("Copied")).to_be_visible()

        cell = page.locator(".jp-CodeCell .cm-content").nth(2)
        cell.click()
        page.keyboard.press("ControlOrMeta+a")
        page.keyboard.press("ControlOrMeta+v")
        expect(cell).to_contain_text(f'nnd.check("{ID}", [[0.2')
        page.keyboard.press("ControlOrMeta+Enter")
        expect(feedback).to_have_attribute("data-status", "right", timeout=60_000)
        expect(feedback.get_by_alt_text("truth drawn over it")).to_be_visible()
        assert notebook.errors == notebook.outside == []

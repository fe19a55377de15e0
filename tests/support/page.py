"""What a user does on the page, and what they see there."""

from playwright.sync_api import expect


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def open_fleet(page, client, fleet, **settings):
    client.put(f"/fleets/{fleet}", json=settings).raise_for_status()
    page.goto(f"{client.base_url}#{fleet}")


def choose_file(page, kind, text, name="log.csv"):
    page.get_by_label(kind, exact=True).check()
    page.get_by_label("choose one").set_input_files({"name": name, "mimeType": "text/csv", "buffer": text.encode()})


def import_file(page, kind, text, name="log.csv"):
    choose_file(page, kind, text, name)
    press(page, "Import")
    expect(page.get_by_text(f"Imported {name}:")).to_be_visible()


def tile(page, label):
    return page.locator("dl > div").filter(has=page.get_by_text(label, exact=True)).locator("dd")


def rows_of(page, name):
    table = page.get_by_role("table", name=name)
    expect(table).to_be_visible()
    return table.locator("tbody tr").evaluate_all(
        "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    )

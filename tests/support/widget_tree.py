"""Finds the widgets of an app."""

from datetime import datetime


def descendants(widget):
    yield widget
    for child in getattr(widget, "children", ()):
        yield from descendants(child)


def find(app, description):
    return next(each for each in descendants(app.widget) if getattr(each, "description", "") == description)


def banner(app):
    values = (getattr(each, "value", "") for each in descendants(app.widget))
    return "".join(value for value in values if isinstance(value, str) and value.startswith('<div class="gx-banner"'))


def table_rows(app, noun):
    table = next(each for each in descendants(app.widget) if f"gx-{noun}-table" in each._dom_classes)
    return [each for each in descendants(table) if "gx-entry" in each._dom_classes][1:]


def upload(app, button, name, content):
    file = {
        "name": name,
        "type": "",
        "size": len(content),
        "content": memoryview(content),
        "last_modified": datetime.now(),
    }
    find(app, button).value = (file,)

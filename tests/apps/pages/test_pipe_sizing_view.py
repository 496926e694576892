from widget_tree import banner, find, opened

import ghxlab as gx
from ghxlab.cli import main

STREET = gx.example("street").replace({"simulation.duration": "1 h"})


def test_the_button_takes_the_sizes_for_the_typed_limits_into_the_project():
    app = opened("pipe-sizing", STREET)
    find(app, "Maximum pressure gradient").value = "80 Pa/m"
    assert app.view.current.tables["sizes"].frame["Chosen size"].tolist() == ["DN 125", "DN 65"]
    assert app.draft.plant == STREET
    find(app, "Use these sizes").click()
    assert app.draft.plant == gx.size_pipes(STREET, gradient=80)
    assert app.view.current.proposal is None
    find(app, "Outages").value = "main"
    assert "in no open ring" in banner(app)


def test_the_command_prints_the_sizes_and_saves_the_sized_network(tmp_path, capsys):
    gx.save(STREET, given := tmp_path / "street.toml")
    options = ["--analysis", "size-pipes", "--sizes", "DN 80; DN 150", "--save-best", str(tmp_path / "sized.toml")]
    assert main(["run", str(given), *options]) == 0
    assert "107.1 mm inside       DN 150" in capsys.readouterr().out
    assert [pipe.size for pipe in gx.load(tmp_path / "sized.toml").pipes] == ["DN 150", "DN 80"]
    assert main(["run", str(given), "--gradient", "100 Pa/m"]) == 2

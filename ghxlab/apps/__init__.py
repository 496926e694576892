"""The interactive apps, as widgets for a notebook. `ghxlab serve` shows the same apps as web pages.

Each function imports its app only when it is called, because the widgets and plots take a while to load.
"""

from typing import TYPE_CHECKING

from ghxlab.model.district.district import District
from ghxlab.model.plant.plant import Plant

if TYPE_CHECKING:
    from ipywidgets import Widget

__all__ = [
    "antifreeze",
    "balancing",
    "building_loop",
    "cycling",
    "heat_network",
    "loop_design",
    "optimization",
    "pipe_lab",
    "pump_selection",
    "simulation",
    "study",
    "sweep_explorer",
    "workbench",
]


def workbench(model: Plant | District | None = None, *, view: str | None = None) -> "Widget":
    """Return the workbench of a plant or of a heat network, in which one project has many views.

    The other functions of this module, except `study`, return the same workbench with one of its views open.

    Parameters
    ----------
    model : Plant or District, optional
        The project with which the workbench opens. By default, it opens the project that is stored in the browser,
        or an example if there is none.
    view : str, optional
        The view that is shown first. A plant has "ground-and-loads", "simulation", "loop-design", "balancing",
        "pump-selection", "antifreeze", "optimization", "report", "response-test", "field-layout", "hybrid-plant",
        "ground-map", "sweep-explorer", "cycling" and "building-loop".
        A heat network has "heat-network", "network-report", "pipe-lab", "cold-network" and "pipe-sizing". The default
        is the first of these.

    Returns
    -------
    ipywidgets.Widget
        The workbench. A notebook shows it if it is the last expression of a cell.

    Examples
    --------
    In a notebook::

        import ghxlab as gx
        from ghxlab import apps

        apps.workbench(gx.example("house"), view="report")
    """
    from ghxlab.apps.workbenches.views import first_view
    from ghxlab.apps.workbenches.workbench import Workbench

    if view is None:
        view = first_view(District if isinstance(model, District) else Plant)
    return Workbench(view, model).widget


def loop_design(plant: Plant | None = None) -> "Widget":
    """Return the loop design app, which computes one operating point of a ground loop.

    It shows the pressure drop part by part, the pump power, the pump's share of the electricity and the frost margin.

    Parameters
    ----------
    plant : Plant, optional
        The plant with which the app opens. The default is the example "wehrli".

    Returns
    -------
    ipywidgets.Widget
        The app. A notebook shows it if it is the last expression of a cell.

    Examples
    --------
    In a notebook::

        import ghxlab as gx
        from ghxlab import apps

        apps.loop_design(gx.example("wehrli"))
    """
    return workbench(plant, view="loop-design")


def sweep_explorer(plant: Plant | None = None) -> "Widget":
    """Return the sweep explorer, which plots one result over one or two parameters.

    It can vary the fluid, its concentration, its temperature, the flow and the pipe roughness.

    Parameters
    ----------
    plant : Plant, optional
        The plant with which the app opens. The default is the example "wehrli".

    Returns
    -------
    ipywidgets.Widget
        The app. A notebook shows it if it is the last expression of a cell.

    Examples
    --------
    In a notebook::

        import ghxlab as gx
        from ghxlab import apps

        apps.sweep_explorer(gx.example("wehrli"))
    """
    return workbench(plant, view="sweep-explorer")


def balancing(plant: Plant | None = None) -> "Widget":
    """Return the balancing app, which finds the valve settings for a field of unequal boreholes.

    It shows the flows and pressure drops before and after balancing, and writes a commissioning sheet.

    Parameters
    ----------
    plant : Plant, optional
        The plant with which the app opens. The default is the example "school".

    Returns
    -------
    ipywidgets.Widget
        The app. A notebook shows it if it is the last expression of a cell.

    Examples
    --------
    In a notebook::

        import ghxlab as gx
        from ghxlab import apps

        apps.balancing(gx.example("oslo-pump"))
    """
    return workbench(plant, view="balancing")


def pump_selection(plant: Plant | None = None) -> "Widget":
    """Return the pump selection app, which checks whether a pump reaches the operating point.

    It draws the pump curve and the system curve, and compares the electric power of the pump controls.

    Parameters
    ----------
    plant : Plant, optional
        The plant with which the app opens. The default is the example "wehrli-pump".

    Returns
    -------
    ipywidgets.Widget
        The app. A notebook shows it if it is the last expression of a cell.

    Examples
    --------
    In a notebook::

        import ghxlab as gx
        from ghxlab import apps

        apps.pump_selection(gx.example("wehrli-pump"))
    """
    return workbench(plant, view="pump-selection")


def simulation(plant: Plant | None = None) -> "Widget":
    """Return the simulation and sizing app, which follows a plant through the years.

    It shows the fluid temperatures, the pressure drop, the pump energy and the required borehole depth.

    Parameters
    ----------
    plant : Plant, optional
        The plant with which the app opens. The default is the example "school".

    Returns
    -------
    ipywidgets.Widget
        The app. A notebook shows it if it is the last expression of a cell.

    Examples
    --------
    In a notebook::

        import ghxlab as gx
        from ghxlab import apps

        apps.simulation(gx.example("house"))
    """
    return workbench(plant, view="simulation")


def cycling(plant: Plant | None = None) -> "Widget":
    """Return the app for a heat pump that switches on and off.

    It compares the fluid temperatures and the required depth with and without the boreholes' thermal capacity.

    Parameters
    ----------
    plant : Plant, optional
        The plant with which the app opens. The default is the example "cycling".

    Returns
    -------
    ipywidgets.Widget
        The app. A notebook shows it if it is the last expression of a cell.

    Examples
    --------
    In a notebook::

        import ghxlab as gx
        from ghxlab import apps

        apps.cycling(gx.example("cycling"))
    """
    return workbench(plant, view="cycling")


def antifreeze(plant: Plant | None = None) -> "Widget":
    """Return the antifreeze app, which compares fluids, concentrations and flows.

    It finds the combination that uses the least electricity and keeps a minimum frost margin.

    Parameters
    ----------
    plant : Plant, optional
        The plant with which the app opens. The default is the example "school".

    Returns
    -------
    ipywidgets.Widget
        The app. A notebook shows it if it is the last expression of a cell.

    Examples
    --------
    In a notebook::

        import ghxlab as gx
        from ghxlab import apps

        apps.antifreeze(gx.example("three-ton"))
    """
    return workbench(plant, view="antifreeze")


def building_loop(plant: Plant | None = None) -> "Widget":
    """Return the app that compares the piping layouts for several heat pumps in a building.

    The layouts are one pipe, two pipes with direct return, and two pipes with reverse return.

    Parameters
    ----------
    plant : Plant, optional
        The plant with which the app opens. The default is the example "clinic".

    Returns
    -------
    ipywidgets.Widget
        The app. A notebook shows it if it is the last expression of a cell.

    Examples
    --------
    In a notebook::

        import ghxlab as gx
        from ghxlab import apps

        apps.building_loop(gx.example("office"))
    """
    return workbench(plant, view="building-loop")


def optimization(plant: Plant | None = None) -> "Widget":
    """Return the optimization app, which minimizes the electricity or the life-cycle cost of a plant.

    It can vary the flow, the valve settings, the fluid, its concentration, the U-tube size and the depth.

    Parameters
    ----------
    plant : Plant, optional
        The plant with which the app opens. The default is the example "school".

    Returns
    -------
    ipywidgets.Widget
        The app. A notebook shows it if it is the last expression of a cell.

    Examples
    --------
    In a notebook::

        import ghxlab as gx
        from ghxlab import apps

        apps.optimization(gx.example("oslo-year"))
    """
    return workbench(plant, view="optimization")


def pipe_lab(district: District | None = None) -> "Widget":
    """Return the pipe lab, which compares the models of an insulated pipe.

    It sends a step change of temperature or flow into the pipe, and shows the outlet temperature and the heat loss.

    Parameters
    ----------
    district : District, optional
        The district with which the app opens. The default is the example "single-pipe".

    Returns
    -------
    ipywidgets.Widget
        The app. A notebook shows it if it is the last expression of a cell.

    Examples
    --------
    In a notebook::

        import ghxlab as gx
        from ghxlab import apps

        apps.pipe_lab(gx.example("single-pipe"))
    """
    return workbench(district, view="pipe-lab")


def heat_network(district: District | None = None) -> "Widget":
    """Return the heat network app, which simulates a network of sources, pipes and consumers.

    It shows the temperatures and pressures along the network at each time step, and the heat loss.

    Parameters
    ----------
    district : District, optional
        The district with which the app opens. The default is the example "reininghaus".

    Returns
    -------
    ipywidgets.Widget
        The app. A notebook shows it if it is the last expression of a cell.

    Examples
    --------
    In a notebook::

        import ghxlab as gx
        from ghxlab import apps

        apps.heat_network(gx.example("street"))
    """
    return workbench(district, view="heat-network")


def study(source: str, item: str | None = None) -> "Widget":
    """Return the dashboard of one publication, which reproduces its figures and tables and lets you vary them.

    Parameters
    ----------
    source : str
        The publication, as `reproduce` takes it: "Huber and Ochs", "Lundgård", "GHEtool course", "Gagné-Boisvert" or
        "Salzmann".
    item : str, optional
        The figure or table with which the dashboard opens, such as "figure 4.9".

    Returns
    -------
    ipywidgets.Widget
        The dashboard. A notebook shows it if it is the last expression of a cell.

    Examples
    --------
    In a notebook::

        from ghxlab import apps

        apps.study("Lundgård", "table 4.4")
    """
    from ghxlab.apps.pages.study import StudyDashboard

    return StudyDashboard(source, item).widget

"""Groups of inputs that the pipe lab and the heat network app share."""

from ghxlab.apps.widgets.inputs.key_inputs import Group, Input, Select, TextBox


def pipe_group() -> Group:
    """Return the inputs for the size and insulation that all pipes of a district share."""
    inputs: list[Input] = [
        Select(
            "pipe.size",
            "Nominal pipe size",
            "A value in this group applies to every pipe that does not have its own.",
            may_be_empty=True,
        ),
        TextBox("pipe.casing_diameter", "Casing diameter"),
        TextBox(
            "pipe.insulation_thickness",
            "Insulation thickness",
            "Give either the diameter of the casing around the insulation, or the thickness of the insulation.",
        ),
        TextBox("pipe.insulation_conductivity", "Insulation thermal conductivity"),
        TextBox(
            "pipe.wall_volumetric_heat_capacity",
            "Volumetric heat capacity of the pipe wall",
            "Density times specific heat capacity. If this is empty, the value for steel is used.",
        ),
        Select("pipe.twin", "Twin pipe", "A twin pipe has the supply pipe and the return pipe in one casing."),
        TextBox("pipe.spacing", "Distance between supply and return pipe", "Measured from centre to centre."),
        TextBox(
            "pipe.outer_film",
            "Outside heat transfer coefficient",
            "From the casing to the air. Leave it empty for a buried pipe.",
        ),
        TextBox("hydraulics.roughness", "Pipe roughness"),
        TextBox(
            "pipe.roughness",
            "Roughness set for all pipes",
            "The project gives this value as pipe.roughness. It replaces the one above.",
            when=lambda draft: draft.value("pipe.roughness") is not None,
        ),
    ]
    return Group("Pipe size and insulation", inputs)


def surroundings_group() -> Group:
    """Return the inputs for the air or soil around the pipes."""
    inputs: list[Input] = [
        TextBox(
            "surroundings.temperature",
            "Ambient temperature",
            "For buried pipes, the temperature of the ground surface. For pipes with an outside heat transfer "
            "coefficient, that of the air. Otherwise, that of the casing.",
        ),
        TextBox(
            "surroundings.yearly_amplitude",
            "Annual temperature amplitude",
            "How far the seasons raise and lower the ambient temperature.",
        ),
        TextBox("surroundings.soil_conductivity", "Soil thermal conductivity"),
        TextBox("surroundings.soil_volumetric_heat_capacity", "Soil volumetric heat capacity"),
        TextBox("surroundings.depth", "Burial depth", "From the ground surface to the centre of the pipes."),
    ]
    return Group("Surroundings", inputs)

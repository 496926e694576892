"""Groups of inputs that the two apps on heat networks share."""

from ghxlab.apps.widgets.inputs.key_inputs import Box, Group, Input, Select


def pipe_group() -> Group:
    inputs: list[Input] = [
        Select("pipe.size", "Size", "These hold where a pipe has none of its own.", may_be_empty=True),
        Box("pipe.casing_diameter", "Casing"),
        Box("pipe.insulation_thickness", "or thickness", "Of the insulation."),
        Box("pipe.insulation_conductivity", "Insulation λ"),
        Box("pipe.wall_volumetric_heat_capacity", "Wall ρc"),
        Select("pipe.twin", "Twin pipe", "Supply and return in one casing."),
        Box("pipe.spacing", "Axes apart"),
        Box("pipe.outer_film", "Outer film", "For a pipe in air."),
        Box("hydraulics.roughness", "Roughness"),
        Box(
            "pipe.roughness",
            "Shared roughness",
            "Replaces the one above.",
            when=lambda draft: draft.value("pipe.roughness") is not None,
        ),
    ]
    return Group("Pipes", inputs)


def surroundings_group() -> Group:
    inputs: list[Input] = [
        Box("surroundings.temperature", "Surroundings"),
        Box("surroundings.yearly_amplitude", "Yearly amplitude"),
        Box("surroundings.soil_conductivity", "Soil λ"),
        Box("surroundings.soil_volumetric_heat_capacity", "Soil ρc"),
        Box("surroundings.depth", "Depth of the axes"),
    ]
    return Group("Surroundings", inputs)

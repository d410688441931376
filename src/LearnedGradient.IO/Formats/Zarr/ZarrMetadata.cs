using System.Text.Json.Nodes;

namespace LearnedGradient.IO;

/// <summary>The JSON files that make a folder of chunks an OME-Zarr image.</summary>
internal static class ZarrMetadata
{
    private const int ZarrVersion = 2;

    public static void Write(FolderDraft folder, OutputRequest output, ZarrLevel[] levels)
    {
        void Save(string name, JsonObject content) => folder.WriteText(name, AsciiJson.Of(content) + "\n");

        Save(".zgroup", new() { ["zarr_format"] = ZarrVersion });
        Save(".zattrs", new()
        {
            ["multiscales"] = new JsonArray(Multiscale(output, levels)),
            ["provenance"] = output.ProvenanceObject(),
        });
        foreach (ZarrLevel level in levels)
        {
            Save($"{level.Index}/.zarray", Layout(output, level));

            // OME-Zarr has no word for a scale of values, so these are the names that netCDF's conventions use.
            if (output.Scale is { Step: var step, Offset: var offset })
                Save($"{level.Index}/.zattrs", new() { ["scale_factor"] = (double)step, ["add_offset"] = (double)offset });
        }
    }

    private static JsonObject Layout(OutputRequest output, ZarrLevel level) => new()
    {
        ["zarr_format"] = ZarrVersion,
        ["shape"] = AlongAxes(output, level.Shape.Slices, level.Shape.Rows, level.Shape.Columns),
        ["chunks"] = AlongAxes(output, level.Chunk.Slices, level.Chunk.Rows, level.Chunk.Columns),
        ["dtype"] = output.Bits == 16 ? "<u2" : "<f4",
        ["order"] = "C",
        ["fill_value"] = 0,
        ["compressor"] = null,
        ["filters"] = null,
        ["dimension_separator"] = "/",
    };

    private static JsonObject Multiscale(OutputRequest output, ZarrLevel[] levels) => new()
    {
        ["version"] = "0.4",
        ["name"] = "volume",
        ["type"] = "mean",
        ["axes"] = AlongAxes(output, Axis(output, "z"), Axis(output, "y"), Axis(output, "x")),
        ["datasets"] = new JsonArray([.. levels.Select(level => Placement(output, level))]),
    };

    private static JsonObject Axis(OutputRequest output, string name)
    {
        var axis = new JsonObject { ["name"] = name, ["type"] = "space" };
        if (output.PixelSize is not null && UnitName(output.LengthUnit) is { } unit)
            axis["unit"] = unit;
        return axis;
    }

    private static string? UnitName(string? unit) => LengthUnits.InMillimetres(unit) switch
    {
        1e3 => "meter",
        10 => "centimeter",
        1 => "millimeter",
        1e-3 => "micrometer",
        1e-6 => "nanometer",
        1e-7 => "angstrom",
        _ => null,
    };

    private static JsonObject Placement(OutputRequest output, ZarrLevel level)
    {
        JsonObject Transformation(string type, Func<int, double> inVoxels) => new()
        {
            ["type"] = type,
            [type] = AlongAxes(
                output,
                inVoxels(level.Coarseness.Z) * (output.SliceDistance ?? 1),
                inVoxels(level.Coarseness.Y) * (output.PixelSize ?? 1),
                inVoxels(level.Coarseness.X) * (output.PixelSize ?? 1)),
        };

        // The first coarse voxel is centred among those that it spans. Without the shift, levels would not line up.
        return new JsonObject
        {
            ["path"] = $"{level.Index}",
            ["coordinateTransformations"] = new JsonArray(
                Transformation("scale", span => span), Transformation("translation", span => (span - 1) / 2.0)),
        };
    }

    private static JsonArray AlongAxes(OutputRequest output, JsonNode z, JsonNode y, JsonNode x) =>
        output.Shape.IsStack ? [z, y, x] : [y, x];
}

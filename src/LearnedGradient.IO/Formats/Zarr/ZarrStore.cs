using System.Text.Json.Nodes;

namespace LearnedGradient.IO;

/// <summary>Finds the array of a Zarr folder: its own, or the finest level of an OME-Zarr image.</summary>
internal static class ZarrStore
{
    public static NumericArray Open(string folder) => Decoding.ByLibrary("Zarr", () =>
    {
        if (File.Exists(Path.Combine(folder, "zarr.json")))
            throw new UnusableFileException("This is Zarr 3, which is not read.", "Save it with zarr_format=2.");

        JsonNode? group = Json(folder, ".zattrs"), image = group?["multiscales"]?[0], finest = image?["datasets"]?[0];
        string home = Path.Combine(folder, (string?)finest?["path"] ?? "");
        JsonNode layout = Json(home, ".zarray") ?? throw new UnusableFileException(
            "The folder holds neither a Zarr array nor an OME-Zarr image.", "Give the folder of one of its arrays.");

        JsonNode? scaling =
            finest?["coordinateTransformations"]?.AsArray().FirstOrDefault(step => (string?)step?["type"] == "scale");
        double?[] voxel = [null, null, null, .. (scaling?["scale"]?.AsArray() ?? []).Select(length => (double?)length)];
        bool isResult = image is not null && OutputRequest.IsProvenance(group!["provenance"]?.ToJsonString());
        return ScaledArray.ByAttributes(new ZarrArray(home, layout, Json(home, ".zattrs"))
        {
            // Other programs leave out the chunks that hold only the fill value.
            NeedsEveryChunk = FolderDraft.FilesOfResult(folder) is not null,
            AsImage = new()
            {
                SliceDistance = voxel[^3],
                RowSpacing = voxel[^2],
                ColumnSpacing = voxel[^1],
                LengthUnit = image?["axes"] is JsonArray and [.., JsonObject last] ? (string?)last["unit"] : null,
                Values = isResult ? ValueUnit.Attenuation : ValueUnit.Own,
            },
        });
    });

    private static JsonNode? Json(string folder, string name) =>
        Path.Combine(folder, name) is var path && File.Exists(path) ? JsonNode.Parse(TextFile.Read(path)) : null;
}

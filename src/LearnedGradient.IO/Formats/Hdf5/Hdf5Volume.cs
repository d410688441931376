using System.Globalization;

namespace LearnedGradient.IO;

/// <summary>Reads the data set that <see cref="Hdf5Writer"/> writes as an image. Other HDF5 files are taken for scans.</summary>
internal static class Hdf5Volume
{
    public static NumericArray Open(string path) => Decoding.HandOver(new Hdf5Family(), family =>
    {
        Hdf5Object root = family.Open(path).Root;
        if (root.Links.GetValueOrDefault(Hdf5Writer.VolumeName)?.Follow(root) is not { IsDataset: true } header
            || Hdf5Dataset.Of(header) is not { } dataset)
        {
            throw new UnusableFileException(
                $"It has no data set /{Hdf5Writer.VolumeName} of real numbers, so it is not taken for an image.",
                "Give the images that name, or save them as .npy or TIFF.",
                Relevance.Stray);
        }

        double?[] voxel = [null, null, null, .. (header.Attribute("voxel_size") ?? "").Split(' ').Select(Length)];
        bool isResult = root.Attribute("command") is not null && root.Attribute("geometry") is not null;
        return ScaledArray.ByAttributes(new Hdf5Array(dataset, Hdf5View.Of(dataset.Shape))
        {
            Owned = family,
            AsImage = new()
            {
                SliceDistance = voxel[^3],
                RowSpacing = voxel[^2] ?? voxel[^1],
                ColumnSpacing = voxel[^1],
                LengthUnit = header.Attribute("voxel_size_unit"),
                Values = isResult ? ValueUnit.Attenuation : ValueUnit.Own,
            },
        });
    });

    private static double? Length(string text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out double length) ? length : null;
}

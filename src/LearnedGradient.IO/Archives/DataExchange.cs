namespace LearnedGradient.IO;

/// <summary>The Data Exchange layout of HDF5, which TomoPy and many synchrotrons use.</summary>
internal static class DataExchange
{
    public static bool Holds(NumericArray array) =>
        array.Rank == 3
        && array.Name.Split('/') is [.., var group, "data"]
        && group.StartsWith("exchange", StringComparison.Ordinal);

    public static ScanLayout Read(ArrayArchive archive, NumericArray data)
    {
        string group = ArrayArchive.PrefixOf(data.Name);
        NumericArray? flats = archive.Find(group, "data_white");

        // The plain pixel size is the camera's, before the optics that magnify the picture.
        NumericArray? spacing = archive.Find(
            "measurement/instrument/",
            "detector/actual_pixel_size_x",
            "detector/x_actual_pixel_size",
            "detection_system/objective/resolution");

        bool isSinogramOrder = data.Attribute("axes")?.StartsWith("y:", StringComparison.Ordinal) == true;
        return new ScanLayout("Data Exchange", data, isSinogramOrder ? AxisOrder.AsStored : AxisOrder.Projections)
        {
            Flats = flats,
            Darks = archive.Find(group, "data_dark"),
            Metadata = new ScanMetadata { IsLineIntegrals = flats is null ? null : false }
                .WithAngles(archive.Find(group, "theta"))
                .WithSpacing(spacing),
        };
    }
}

namespace LearnedGradient.IO;

/// <summary>The Data Exchange layout of HDF5, which TomoPy and many synchrotrons use.</summary>
internal static class DataExchange
{
    /// <summary>Where the Advanced Photon Source notes what it did not store as arrays.</summary>
    private const string Acquisition = "process/acquisition/";

    public static bool Holds(NumericArray array) =>
        array.Rank == 3
        && array.Name.Split('/') is [.., var group, "data"]
        && group.StartsWith("exchange", StringComparison.Ordinal);

    public static ScanLayout Read(StatedValues stated, NumericArray data)
    {
        string group = ArrayArchive.PrefixOf(data.Name);
        bool isSinogramOrder = data.Attribute("axes")?.StartsWith("y:", StringComparison.Ordinal) == true;
        AxisOrder axes = isSinogramOrder ? AxisOrder.AsStored : AxisOrder.Projections;
        long views = data.Length(axes.Row);
        List<string> remarks = [];

        NumericArray? storedFlats = stated.Find(group, "data_white"), storedDarks = stated.Find(group, "data_dark");
        NumericArray? flats = FrameChecks.Present(stated, storedFlats, axes, areFlats: true);
        NumericArray? darks = FrameChecks.Present(stated, storedDarks, axes, areFlats: false);
        flats = Constant("flat", flats) ?? FrameChecks.WithoutBlankFlats(stated, flats, axes);
        darks = Constant("dark", darks) ?? darks;

        var metadata = new ScanMetadata { IsLineIntegrals = (flats ?? storedFlats) is null ? null : false };
        metadata = stated.WithAngles(metadata, stated.Find(group, "theta"), [views]);
        if (metadata.AnglesDegrees is null && SteppedAngles(stated, views) is { } stepped)
        {
            metadata = metadata.WithAngles(stepped.Angles, stepped.Unit);
            remarks.Add("angles from their start and step");
        }

        // The plain pixel size is the camera's, before the optics that magnify the picture.
        metadata = stated.WithSpacing(
            metadata,
            "measurement/instrument/",
            "detector/actual_pixel_size_x",
            "detector/x_actual_pixel_size",
            "detection_system/objective/resolution");
        metadata = stated.WithBeam(
            metadata,
            "measurement/instrument/",
            ["monochromator/energy"],
            ["sample/detector_distance", "camera_motor_stack/setup/camera_distance"]);
        return new ScanLayout("Data Exchange", data, axes)
        {
            Flats = flats,
            Darks = darks,
            Metadata = metadata,
            Remarks = remarks,
        };

        // A frame of zeros, or none, stands for a constant. Zero is what is noted when there is no constant either.
        ConstantArray? Constant(string kind, NumericArray? frames)
        {
            string name = $"{Acquisition}{kind}_fields/{kind}_field_value";
            if ((frames is not null && (stated.Archive.Find("", name) is null || !FrameChecks.AreAllBlank(frames, axes)))
                || stated.Number(stated.Find("", name)) is not (> 0 and var value))
                return null;

            remarks.Add($"{kind} is the constant {value}");
            return new ConstantArray(data.Path, [data.Length(axes.Slice), data.Length(axes.Column)], value) { Name = name };
        }
    }

    private static (double[] Angles, string Unit)? SteppedAngles(StatedValues stated, long views)
    {
        const string Rotation = Acquisition + "rotation/";
        if (stated.Find(Rotation, "rotation_step", "step") is not { } stepArray || stated.Number(stepArray) is not { } step)
            return null;

        double? start = stated.Number(stated.Find(Rotation, "rotation_start", "start"));
        if (step == 0 || start is null || views > Limits.Views)
        {
            string fault = step == 0 ? "it is zero" : start is null ? "no start goes with it" : $"there are {views} views";
            stated.Warn($"{stepArray.Name} is ignored, as {fault}. Give the angles with ScanOptions.AnglesPath.");
            return null;
        }

        if (stated.Number(stated.Find(Rotation, "num_angles")) is { } planned && planned != views)
            stated.Warn($"{Rotation}num_angles is {planned}, but there are {views} views. The first angles are used.");

        double[] angles = [.. Enumerable.Range(0, (int)views).Select(view => start.Value + view * step)];
        return (angles, StatedValues.UnitOf(stepArray) ?? "degrees");
    }
}

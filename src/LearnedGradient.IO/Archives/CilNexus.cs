namespace LearnedGradient.IO;

/// <summary>The NeXus files that the Core Imaging Library writes of its <c>AcquisitionData</c>.</summary>
internal static class CilNexus
{
    private const string Ending = "tomo_entry/data/data";

    public static bool Holds(NumericArray array) =>
        array.Name.EndsWith(Ending, StringComparison.Ordinal) && array.Attribute("data_type") == "AcquisitionData";

    public static ScanLayout Read(StatedValues stated, NumericArray data)
    {
        string entry = data.Name[..^"data/data".Length];
        AxisOrder axes = AxesOf(data);
        NumericArray? list = stated.Find(entry, "config/angles", "data/rotation_angle");
        ScanMetadata turns = stated.WithAngles(new(), list, [data.Length(axes.Row)], list?.Attribute("angle_unit"));
        double first = new ScanMetadata()
            .WithAngles([list?.NumberAttribute("initial_angle") ?? 0], list?.Attribute("angle_unit")).AnglesDegrees![0];
        turns = turns with { AnglesDegrees = turns.AnglesDegrees?.Select(angle => angle + first).ToArray() };

        // CIL packs values as scale * value + offset.
        double scale = data.NumberAttribute("scale") ?? 1, offset = data.NumberAttribute("offset") ?? 0;
        return new ScanLayout("CIL NeXus", ScaledArray.Of(data, 1 / scale, -offset / scale), axes)
        {
            Metadata = Setup(stated, data, entry + "config/") is { } setup
                ? setup.Place(turns, (int)data.Length(axes.Slice), (int)data.Length(axes.Column))
                : turns,
        };
    }

    /// <summary>Each axis has a label. A single sinogram has no vertical one, which then counts as the first.</summary>
    private static AxisOrder AxesOf(NumericArray data)
    {
        string?[] labels = [.. Enumerable.Range(0, 4).Select(axis => data.Attribute($"dim{axis}")).OfType<string>()];
        int Axis(string label) =>
            Array.FindIndex(labels, own => own!.EndsIn(label)) is >= 0 and var at ? at + 3 - labels.Length : 0;
        var axes = new AxisOrder(Axis("vertical"), Axis("angle"), Axis("horizontal"));
        return labels.Length == data.Rank && ((int[])[axes.Slice, axes.Row, axes.Column]).Order().SequenceEqual([0, 1, 2])
            ? axes
            : throw new UnusableFileException(
                $"The axes of {data.Name} are {string.Join(", ", labels)}, not angle, horizontal and perhaps vertical.",
                "Save one channel of it, with get_slice.");
    }

    /// <summary>Newer files place each part by vectors. Older ones give only a cone's two distances.</summary>
    private static Turntable? Setup(StatedValues stated, NumericArray data, string config)
    {
        Vector3D? Vector(params string[] names) => stated.List(stated.Find(config, names)) switch
        {
            [var x, var y] => new(x, y, 0),
            [var x, var y, var z] => new(x, y, z),
            _ => null,
        };
        Vector3D? Along(string attribute, int sign) =>
            data.NumberAttribute(attribute) is { } distance ? new(0, sign * distance, 0) : null;

        double pitch = data.NumberAttribute("pixel_size_h") ?? 1, rowPitch = data.NumberAttribute("pixel_size_v") ?? pitch;
        string corner = data.Attribute("panel_origin") ?? "bottom-left";
        Vector3D? source = Vector("source/position") ?? Along("dist_source_center", -1);
        Vector3D across = Vector("detector/direction_x", "detector/direction_row") ?? new(1, 0, 0);
        Vector3D up = Vector("detector/direction_y", "detector/direction_col") ?? Vector3D.UnitZ;
        var setup = new Turntable
        {
            Source = source ?? Vector("ray/direction") ?? new(0, 1, 0),
            IsParallel = source is null,
            Detector = Vector("detector/position") ?? Along("dist_center_detector", 1) ?? default,
            ColumnStep = (corner.EndsIn("right") ? -pitch : pitch) * across.Unit,
            RowStep = (corner is ['t', ..] ? -rowPitch : rowPitch) * up.Unit,
            AxisPoint = Vector("rotation_axis/position") ?? default,
            Axis = Vector("rotation_axis/direction") ?? Vector3D.UnitZ,
        };
        if (setup.IsSound)
            return setup;

        stated.Warn($"The geometry of {data.Name} is ignored, as its lengths or directions are impossible.");
        return null;
    }
}

using static LearnedGradient.IO.ScannerGeometry;

namespace LearnedGradient.IO;

/// <summary>Reads the geometry of a <c>.txrm</c>, any part of which may be missing.</summary>
internal sealed class ZeissGeometry(ZeissFile file, int views, List<string> warnings)
{
    private const int ConeGeometry = 1;

    /// <summary>The share of a picture's height by which a circle may end higher. Dithering moves it a few rows.</summary>
    private const double LargestRise = 0.25;

    /// <summary>The share of that height by which a helix may be dithered: 20 rows of 1000. The shifts undo it.</summary>
    private const double LargestDither = 0.02;

    /// <summary>The share by which a distance may vary over the views.</summary>
    private const double LargestWobble = 0.01;

    public ScanMetadata Read(int rows, int columns)
    {
        double[]? turns = ForEachView("ImageInfo/Angles");
        double? micrometres = Scalar("ImageInfo/PixelSize", size => size > 0);
        RequireViews(turns);

        // A microscope with a zone plate has parallel rays, and mere placeholders for its distances.
        int? beam = file.Integer("ImageInfo/XrayGeometry");
        bool isCone = beam == ConeGeometry;
        if (beam is null)
            warnings.Add("The file does not name its beam, so its distances are not used and the rays are taken as parallel.");

        double? toAxis = isCone ? Distance("ImageInfo/StoRADistance") : null;
        double? toDetector = toAxis + (isCone ? Distance("ImageInfo/DtoRADistance") : null);
        double? pitch = micrometres * MillimetresPerMicrometre * (isCone ? toDetector / toAxis : 1);
        var stated = new ScanMetadata
        {
            IsCone = isCone,

            // The stage turns the object, and we the source.
            AnglesDegrees = turns?.Select(turn => -turn).ToArray(),
            SourceToAxis = toAxis,
            SourceToDetector = toDetector,
            DetectorSpacing = pitch,
            RowSpacing = pitch,
            Center = Scalar("ReconSettings/CenterShift", double.IsFinite) is { } shift and not 0 ? Middle(columns) - shift : null,
            Shifts = Shifts(),
            HelicalPitch = Rise(turns, rows * micrometres),
        };
        return Checked(stated, rows, columns, warnings);
    }

    private void RequireViews(double[]? turns)
    {
        if (file.Integer("ImageInfo/AcquisitionMode") is not (null or 0) && (turns is null || turns.Min() == turns.Max()))
        {
            throw new UnusableFileException(
                "The file holds a reconstructed volume or single images, not the views of a turn.", "Give the scan's .txrm.");
        }

        // The names are spelt so in the files.
        if (Math.Max(file.Integer("ImageInfo/MosiacRows") ?? 0, file.Integer("ImageInfo/MosiacColumns") ?? 0) > 1)
            throw Unsupported.Stitched("its images are mosaics");
    }

    /// <summary>The pitch, if the stage rises.</summary>
    private double? Rise(double[]? turns, double? heightMicrometres) =>
        file.Floats("ImageInfo/YPosition", views) is [var first, .., var last] heights
        && heightMicrometres is { } picture && Math.Abs(last - first) > LargestRise * picture
            ? HelicalPitch(
                Array.ConvertAll(heights, height => height * MillimetresPerMicrometre),
                heights.Length == views ? turns : null,
                tolerance: LargestDither * picture * MillimetresPerMicrometre)
            : null;

    /// <summary>The file holds the moves that bring each view back into place.</summary>
    private (double Cells, double Rows)[]? Shifts()
    {
        (double[]? across, double[]? down) = (ForEachView("Alignment/X-Shifts"), ForEachView("Alignment/Y-Shifts"));
        (double, double)[] shifts = [.. Enumerable.Range(0, views).Select(view => (-across?[view] ?? 0, -down?[view] ?? 0))];
        return shifts.All(shift => shift is (0, 0)) ? null : shifts;
    }

    /// <summary>Distances are places along the beam, with the axis at zero.</summary>
    private double? Distance(string name)
    {
        if (ForEachView(name)?.Select(Math.Abs).ToArray() is not { } distances)
            return null;
        if (distances.Max() - distances.Min() > LargestWobble * distances.Max())
            throw Unsupported.NotCircular($"{name} runs from {distances.Min():G5} to {distances.Max():G5} mm");
        if (distances[0] > 0)
            return distances[0];

        warnings.Add($"{name} is not used, as it is 0.");
        return null;
    }

    private double[]? ForEachView(string name)
    {
        double[]? values = file.Floats(name, views);
        if (values is null || (values.Length == views && values.All(double.IsFinite)))
            return values;

        warnings.Add($"{name} is not used, as it has {values.Count(double.IsFinite)} finite values for {views} views.");
        return null;
    }

    private double? Scalar(string name, Func<double, bool> isUsable)
    {
        if (file.Floats(name, 1) is not [var value])
            return null;
        if (double.IsFinite(value) && isUsable(value))
            return value;

        warnings.Add($"{name} is not used, as it is {value:G6}.");
        return null;
    }
}

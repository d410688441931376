namespace LearnedGradient.IO;

/// <summary>MRC, in which electron microscopists keep tilt series and volumes. Rows and sections are taken as stored.</summary>
internal sealed class MrcFormat : IScanFormat, IVolumeFormat, IOutputFormat
{
    private const double NanometresPerAngstrom = 0.1;

    private static readonly string[] StackEndings = [".mrc", ".mrcs", ".st", ".ali", ".preali", ".rec"];

    public IReadOnlyList<string> Endings => [".mrc", ".rec"];

    public bool Holds16Bits => false;

    public bool Recognizes(FileStart file) => file.Bytes.Length > 212 && !TextFile.LooksLikeText(file.Bytes)
        && (file.Bytes.AsSpan(208).StartsWith("MAP"u8)
            || (file.Path.EndsIn(StackEndings) && file.Stream.Length > MrcHeader.Bytes
                && new MrcHeader(file.Stream).IsPlausible));

    public NumericArray OpenArray(string path) => Open(path).Array;

    /// <summary>A stack is a tilt series, with a section for each view, unless we wrote it and it has no angles.</summary>
    public StoredScan OpenScan(string path, string? arrayName)
    {
        StoredScan.RequireNoChoice(arrayName);
        (MrcHeader header, NumericArray array) = Open(path);
        if (!MrcWriter.Wrote(header))
            Unsupported.RefuseTooManyViews((int)header.Shape[0]);
        if (array.Rank == 2 || (new TiltAngles(path, header) is var tilts && tilts.Degrees is null && MrcWriter.Wrote(header)))
            return new StoredScan($"MRC {array}", new SliceReader(array, AxisOrder.AsStored), new ScanMetadata());

        var sinograms = new SliceReader(array, AxisOrder.Projections);
        var metadata = new ScanMetadata
        {
            IsTiltSeries = true,
            AnglesDegrees = tilts.Degrees,
            AngleUnitIsStated = tilts.Degrees is not null,
            DetectorSpacing = array.AsImage.ColumnSpacing,
            RowSpacing = array.AsImage.RowSpacing,
            LengthUnit = array.AsImage.LengthUnit,
        };
        string angles = tilts.Source is null ? "" : $", with the angles of {tilts.Source}";
        return new StoredScan($"MRC tilt series {array}{angles}", sinograms, metadata)
        {
            Warnings = tilts.Warnings,
            AngleDoubt = tilts.Degrees is not null ? null
                : "No .tlt, .rawtlt or .mdoc beside the file gives its angles, nor does its header. " +
                    "A tilt series seldom spans 180 degrees, so give them with ScanOptions.AnglesPath.",
        };
    }

    public ISliceWriter Create(OutputRequest output) =>
        AtomicSliceWriter.ToFile(output, (stream, result) => new MrcWriter(stream, result));

    private static (MrcHeader Header, NumericArray Array) Open(string path)
    {
        using FileStream stream = InputFile.Open(path);
        var header = new MrcHeader(stream);
        (long[] shape, ElementType element) = (header.Shape, header.Element);
        if (shape.Min() < 1 || header.ExtendedBytes < 0)
            throw UnusableFileException.Damaged("its header gives no image size");
        Decoding.RequireImageSize(shape[1], shape[2]);
        long start = (long)MrcHeader.Bytes + header.ExtendedBytes;
        if (start + StoredArray.Count(shape) * element.Size > stream.Length)
            throw UnusableFileException.CutShort();

        bool hasUnit = header.Spacing(0) is not null && !header.Labels.Contains(MrcWriter.NoUnitLabel);
        double? Nanometres(int axis) => hasUnit ? header.Spacing(axis) * NanometresPerAngstrom : null;
        return (header, new StreamArray(path, shape[0] == 1 ? shape[1..] : shape, element, () => InputFile.Open(path), start)
        {
            AsImage = new()
            {
                SliceDistance = Nanometres(2),
                RowSpacing = Nanometres(1),
                ColumnSpacing = Nanometres(0),
                LengthUnit = hasUnit ? "nm" : null,
                Values = header.Labels is [MrcWriter.ResultLabel, ..] ? ValueUnit.Attenuation
                    : MrcWriter.Wrote(header) ? ValueUnit.Own
                    : ValueUnit.Unknown,
            },
        });
    }
}

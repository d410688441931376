namespace LearnedGradient.IO;

/// <summary>The <c>.txrm</c> of a Zeiss Xradia, which holds the projections, their flat and the geometry.</summary>
internal sealed class ZeissFormat : IScannerFormat
{
    private const int ViewsPerStorage = 100;

    private static readonly ElementType UInt16 = new('u', sizeof(ushort), IsBigEndian: false);

    /// <summary>The scanner saves the few views by which it measures drift in a file of their own.</summary>
    public bool NamesScan(string path) => path.EndsIn(".txrm") && !path.EndsIn("_Drift.txrm");

    public bool Recognizes(FileStart file) => file.Bytes is [0xD0, 0xCF, 0x11, 0xE0, 0xA1, 0xB1, 0x1A, 0xE1, ..];

    public StoredScan OpenScan(string path, string? arrayName)
    {
        StoredScan.RequireNoChoice(arrayName);
        return Decoding.HandOver(ZeissFile.Open(path), Read);
    }

    private static StoredScan Read(ZeissFile file)
    {
        if ((file.Integer("ImageInfo/NoOfImages"), file.Integer("ImageInfo/ImageHeight"), file.Integer("ImageInfo/ImageWidth"))
            is not (int views, int rows, int columns))
        {
            throw new UnusableFileException(
                "This is an OLE file, as old Office documents are, but it has no images of Zeiss's.",
                "Give a .txrm file, or save a spreadsheet as CSV.");
        }
        if (views < 1)
            throw new UnusableFileException("The file holds no projections.", "Give the .txrm of a finished scan.");

        Unsupported.RefuseTooManyViews(views);
        Decoding.RequireImageSize(rows, columns);

        List<string> warnings = [];
        ScanMetadata metadata = new ZeissGeometry(file, views, warnings).Read(rows, columns);
        ZeissImages projections = Projections(file, views, rows, columns);
        ZeissImages? flat = Flat(file, rows, columns, warnings);
        var sinograms = new SliceReader(projections, AxisOrder.Projections, file);
        return new StoredScan($"Zeiss {Path.GetFileName(file.Path)} {projections}", sinograms, metadata)
        {
            Flats = flat is null ? null : new SliceReader(flat, AxisOrder.Projections),
            Warnings = warnings,
        };
    }

    private static ZeissImages Projections(ZeissFile file, int views, int rows, int columns)
    {
        ElementType element = file.Integer("ImageInfo/DataType") switch
        {
            5 => UInt16,
            10 => ElementType.Float32,
            var other => throw new UnusableFileException(
                $"The pixels are neither uint16 nor float32 (DataType {(object?)other ?? "is missing"}).",
                "Export them as TIFF."),
        };
        string[] streams =
            [.. Enumerable.Range(0, views).Select(view => $"ImageData{view / ViewsPerStorage + 1}/Image{view + 1}")];
        foreach (string stream in streams)
        {
            long bytes = file.Length(stream) ?? throw new UnusableFileException(
                $"It states {views} projections, but {stream} is missing.", "Copy it again, or check that the scan finished.");
            if (bytes != (long)rows * columns * element.Size)
                throw UnusableFileException.Damaged($"{stream} is not {rows} x {columns} values of {element}");
        }

        return new ZeissImages(file, streams, rows, columns, element);
    }

    /// <summary>A flat is an average, so its type need not be the projections'. Its size tells which it is.</summary>
    private static ZeissImages? Flat(ZeissFile file, int rows, int columns, List<string> warnings)
    {
        // A long scan takes a flat every so many views.
        string[] several = [.. Enumerable.Range(1, Limits.Views).Select(flat => $"MultiReferenceData/Image{flat}")
            .TakeWhile(stream => file.Length(stream) is not null)];
        string[] streams = several.Length > 0 ? several : ["ReferenceData/Image"];
        if (file.Length(streams[0]) is not { } bytes || file.Integer("ImageInfo/OriginalDataRefCorrected") == 1)
            return null;
        foreach (ElementType element in (ElementType[])[UInt16, ElementType.Float32])
        {
            if (streams.All(stream => file.Length(stream) == (long)rows * columns * element.Size))
                return new ZeissImages(file, streams, rows, columns, element);
        }

        warnings.Add(streams.Length > 1
            ? $"The {streams.Length} flat fields are not used, as not all are {rows} x {columns} pixels of one type."
            : $"The flat field is not used, as its {bytes} bytes are not {rows} x {columns} pixels.");
        return null;
    }
}

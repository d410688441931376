namespace LearnedGradient.IO;

/// <summary>Everything before the pixels of a DICOM file that holds CT slices, and where those pixels are.</summary>
/// <param name="Attributes">The file meta group and the data set together.</param>
/// <param name="Start">The position of the data set in the file.</param>
/// <param name="PixelOffset">The position of the pixels in the unpacked data set.</param>
/// <param name="PixelLength">Their length in bytes, or <see cref="DicomParser.UndefinedLength"/> if they are compressed.</param>
/// <param name="Encoding">The encoding that the data set turned out to have.</param>
internal sealed record DicomHeader(
    DicomDataSet Attributes, long Start, long PixelOffset, uint PixelLength, DicomEncoding Encoding)
{
    private const int PreambleBytes = 128;

    /// <summary>CT, Enhanced CT and Legacy Converted Enhanced CT Image Storage.</summary>
    private static readonly string[] CtClasses =
        ["1.2.840.10008.5.1.4.1.1.2", "1.2.840.10008.5.1.4.1.1.2.1", "1.2.840.10008.5.1.4.1.1.2.2"];

    /// <summary>Image types of pictures that scanners store as CT although they are not cross-sections.</summary>
    private static readonly string[] OtherPictures = ["LOCALIZER", "SCOUT", "SCREEN SAVE", "DOSE_INFO", "CT_SOM5 PROT"];

    /// <summary>Returns null if the file is not DICOM at all.</summary>
    public static DicomHeader? Read(string path)
    {
        if (FindFirstElement(path) is not { } start)
            return null;

        var attributes = new DicomDataSet();
        DicomHeader header;
        try
        {
            header = Parse(path, start, attributes);
        }
        catch (Exception error) when (UnusableFileException.Explain(error) is not null)
        {
            // Two bytes are weak evidence of DICOM, and damage to a file that is not CT is of no interest.
            if (ClassOf(attributes) != "" || attributes.Text(DicomTag.Modality) != "")
                RequireCt(attributes);
            else if (start == 0)
                return null;
            throw;
        }

        RequireCt(attributes);
        return header;
    }

    /// <summary>Whether a CT image or frame of this type is a cross-section.</summary>
    public static bool IsSlice(string[] imageType) => !imageType.Any(OtherPictures.Contains);

    public static UnusableFileException NotASlice(string what) =>
        new($"This DICOM file is {what}, not a CT slice.", "Give the axial images of a CT series.", Relevance.OtherDicom);

    private static DicomHeader Parse(string path, long start, DicomDataSet attributes)
    {
        using (var meta = new ForwardReader(path, Packing.None, start))
            start += new DicomParser(meta).ReadMeta(attributes);

        using var reader = new ForwardReader(path, TransferSyntax.PackingOf(attributes.Text(DicomTag.TransferSyntaxUid)), start);
        var (length, encoding) = new DicomParser(reader).ReadToPixels(attributes)
            ?? throw UnusableFileException.Damaged("it is cut short or has no pixels");
        return new DicomHeader(attributes, start, reader.Position, length, encoding);
    }

    private static long? FindFirstElement(string path)
    {
        using var reader = new ForwardReader(path);
        Span<byte> head = stackalloc byte[PreambleBytes + 4];
        reader.ReadUpTo(head);
        if (head.EndsWith("DICM"u8))
            return head.Length;
        if (head.StartsWith("DICM"u8))
            return 4;

        // Without a preamble, a file opens with group 2 or group 8, the latter in either byte order.
        return head is [2 or 8, 0, ..] or [0, 8, ..] ? 0 : null;
    }

    private static string ClassOf(DicomDataSet attributes) =>
        attributes.Text(DicomTag.SopClassUid) is { Length: > 0 } uid ? uid : attributes.Text(DicomTag.MediaStorageSopClassUid);

    private static void RequireCt(DicomDataSet attributes)
    {
        string modality = attributes.Text(DicomTag.Modality);
        string sopClass = ClassOf(attributes);
        if (modality is not ("" or "CT"))
            throw NotASlice($"of modality {modality}");

        // Anonymisers may remove the class or replace it with a UID of their own, and then the modality has to do.
        if (sopClass.StartsWith("1.2.840.10008.", StringComparison.Ordinal) ? !CtClasses.Contains(sopClass) : modality == "")
            throw NotASlice("an index, a report, a screen capture or the like");
        if (!IsSlice(attributes.Texts(DicomTag.ImageType)))
            throw NotASlice("a localizer or a dose report");
        if (attributes.Word(DicomTag.SamplesPerPixel) > 1)
            throw NotASlice("a colour picture");
    }
}

namespace LearnedGradient.IO;

/// <summary>Turns the frames of a DICOM file into slices: whose they are, where they lie and how to read them.</summary>
internal static class DicomFile
{
    /// <summary>What anonymisers give to every patient alike, in lower case and without punctuation.</summary>
    private static readonly string[] PlaceholderIds =
    [
        "anon", "anonymous", "anonymized", "anonymised", "anonymouspatient", "anonymousid", "anonid", "deidentified", "removed",
        "redacted", "unknown", "none", "null", "na", "empty", "noid", "id", "patient", "patientid",
    ];

    /// <summary>Returns null if the file is not DICOM at all.</summary>
    public static List<CatalogEntry>? Entries(string path)
    {
        if (DicomHeader.Read(path) is not { } header)
            return null;

        DicomDataSet attributes = header.Attributes;
        var layout = PixelLayout.Of(attributes);
        Func<int, uint[]> readFrame = DicomFrames.Locate(path, header, layout);
        string series = attributes.Text(DicomTag.SeriesInstanceUid);
        string instance = attributes.Text(DicomTag.SopInstanceUid) is { Length: > 0 } uid ? uid : path;
        string subject = SubjectOf(attributes, path);

        var frames = Enumerable.Range(0, layout.Frames).Where(frame => DicomHeader.IsSlice(TypeOf(attributes, frame)));
        List<CatalogEntry> entries = [.. frames.Select(EntryOf)];
        return entries.Count > 0 ? entries : throw DicomHeader.NotASlice("a localizer");

        CatalogEntry EntryOf(int frame)
        {
            var scale = HounsfieldScale.Of(attributes, frame, layout);
            double[] spacing = attributes.Group(DicomTag.PixelMeasuresSequence, frame).Numbers(DicomTag.PixelSpacing);
            var slice = new CtSlice(Reader(readFrame, frame, scale))
            {
                Path = path,
                Subject = subject,
                Rows = layout.Rows,
                Columns = layout.Columns,
                RowSpacing = CtSlice.KnownSpacing(spacing.FirstOrDefault()),
                ColumnSpacing = CtSlice.KnownSpacing(spacing.LastOrDefault()),
                Values = ValueUnit.Hounsfield,
            };

            var (x, y, z) = NormalOf(attributes, frame);
            double[] corner = attributes.Group(DicomTag.PlanePositionSequence, frame).Numbers(DicomTag.ImagePositionPatient);
            return new CatalogEntry(slice, series, instance, frame)
            {
                Position = corner.Length == 3 ? corner[0] * x + corner[1] * y + corner[2] * z : 0,
                Number = attributes.Number(DicomTag.InstanceNumber) ?? 0,
                IsReformat = TypeOf(attributes, frame) is ["DERIVED", ..] && Math.Abs(z) < Math.Max(Math.Abs(x), Math.Abs(y)),
            };
        }
    }

    /// <summary>A method of its own, so that a slice does not keep the whole header alive.</summary>
    private static Func<float[]> Reader(Func<int, uint[]> readFrame, int frame, HounsfieldScale scale) =>
        () => scale.Apply(readFrame(frame));

    private static string[] TypeOf(DicomDataSet attributes, int frame) =>
        attributes.Group(DicomTag.CtImageFrameTypeSequence, frame).Texts(DicomTag.FrameType) is { Length: > 0 } type
            ? type
            : attributes.Texts(DicomTag.ImageType);

    /// <summary>The cross product of the directions along a row and along a column.</summary>
    private static (double X, double Y, double Z) NormalOf(DicomDataSet attributes, int frame) =>
        attributes.Group(DicomTag.PlaneOrientationSequence, frame).Numbers(DicomTag.ImageOrientationPatient)
            is [var ax, var ay, var az, var bx, var by, var bz]
            ? (ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx)
            : (0, 0, 1);

    private static string SubjectOf(DicomDataSet attributes, string path)
    {
        string id = attributes.Text(DicomTag.PatientId);
        string plain = string.Concat(id.Where(char.IsLetterOrDigit)).ToLowerInvariant();
        bool isPlaceholder = PlaceholderIds.Contains(plain) || plain.All(letter => letter is '0' or 'x');
        string[] candidates =
            [isPlaceholder ? "" : id, attributes.Text(DicomTag.StudyInstanceUid), attributes.Text(DicomTag.SeriesInstanceUid)];
        return Array.Find(candidates, candidate => candidate != "") ?? Path.GetDirectoryName(Path.GetFullPath(path))!;
    }
}

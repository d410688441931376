namespace LearnedGradient.IO;

/// <summary>A slice with what it takes to put it in order and to recognise a copy of it.</summary>
internal sealed record CatalogEntry(CtSlice Slice, string Series, string Instance, int Frame)
{
    /// <summary>Millimetres along the slice's normal.</summary>
    public double Position { get; init; }

    /// <summary>The scanner's count, which orders slices that have no position.</summary>
    public double Number { get; init; }

    public bool IsReformat { get; init; }

    /// <summary>Whether it is a lone picture, such as viewers save beside a DICOM series.</summary>
    public bool MayBePreview { get; init; }

    /// <summary>Whether it is a picture that counts only where there is nothing else.</summary>
    public bool IsForViewing { get; init; }
}

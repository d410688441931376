namespace LearnedGradient.IO;

/// <summary>A file format. Each of the interfaces below that it implements gives it one use.</summary>
internal interface IFileFormat;

/// <summary>A format that scans come in. The content decides, whatever the file is called.</summary>
internal interface IScanFormat : IFileFormat
{
    bool Recognizes(FileStart file);

    /// <summary><paramref name="arrayName"/> chooses where the file holds several arrays.</summary>
    StoredScan OpenScan(string path, string? arrayName);
}

/// <summary>A format of one array and nothing else, which can also be a frame in a folder.</summary>
internal interface IArrayFormat : IScanFormat
{
    string Name { get; }

    /// <summary>A warning for a format that does not keep measured values.</summary>
    string? Caveat => null;

    NumericArray OpenArray(string path);

    StoredScan IScanFormat.OpenScan(string path, string? arrayName)
    {
        StoredScan.RequireNoChoice(arrayName);
        NumericArray array = OpenArray(path);
        return new StoredScan($"{Name} {array}", new SliceReader(array, array.Axes), new ScanMetadata())
        {
            Warnings = Caveat is null ? [] : [Caveat],
        };
    }
}

/// <summary>A format in which a whole folder is one array.</summary>
internal interface IFolderFormat : IFileFormat
{
    string Name { get; }

    bool Holds(string folder);

    NumericArray OpenArray(string path);
}

/// <summary>A lab scanner's format, whose file also stands for the folder that holds it.</summary>
internal interface IScannerFormat : IScanFormat
{
    /// <summary>Whether the scanner names a scan's file so. It spares opening each of a folder's thousands of files.</summary>
    bool NamesScan(string path);
}

/// <summary>A format that CT images come in.</summary>
internal interface IImageFormat : IFileFormat
{
    /// <summary>The endings that mark a file as meant to be of this format.</summary>
    IReadOnlyList<string> Endings { get; }

    /// <summary>The slices of a file, or null if it is of another format. <paramref name="name"/> names its subject.</summary>
    List<CatalogEntry>? ListImages(string path, string name);
}

/// <summary>A format whose CT images are the slices of one array.</summary>
internal interface IVolumeFormat : IImageFormat
{
    /// <summary>Whether a volume may come as a numbered file for each slice.</summary>
    bool HasSliceFiles => false;

    /// <summary>Whether its files are mostly pictures of images that are also there in another format.</summary>
    bool IsForViewing => false;

    /// <summary>The array, whose <see cref="NumericArray.Axes"/> present it as <c>[slice, row, column]</c>.</summary>
    NumericArray OpenArray(string path);

    List<CatalogEntry>? IImageFormat.ListImages(string path, string name) =>
        path.EndsIn(Endings) ? ArrayImages.List(this, path, name) : null;
}

/// <summary>A format that results are written in. The ending of the name decides.</summary>
internal interface IOutputFormat : IFileFormat
{
    IReadOnlyList<string> Endings { get; }

    /// <summary>Whether it has a place for the scale that gives 16-bit levels their values.</summary>
    bool Holds16Bits => true;

    /// <exception cref="InvalidInputException">The format cannot hold this shape, or the path cannot be written.</exception>
    ISliceWriter Create(OutputRequest output);
}

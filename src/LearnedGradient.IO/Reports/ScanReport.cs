namespace LearnedGradient.IO;

/// <summary>The texts and pictures of the page about a reconstruction. It knows no geometry, and any list may be empty.</summary>
/// <param name="Title">The scan's name.</param>
/// <param name="Verdict">Whether to trust the image.</param>
/// <param name="Warnings">What may spoil it.</param>
/// <param name="Findings">What was understood and done.</param>
/// <param name="Sections">The pictures.</param>
internal sealed record ScanReport(
    string Title,
    Verdict Verdict,
    IReadOnlyList<string> Warnings,
    IReadOnlyList<Finding> Findings,
    IReadOnlyList<Section> Sections)
{
    /// <summary>The command that made the result.</summary>
    public string? Command { get; init; }
}

internal enum Trust
{
    Good,
    Doubtful,
    Bad,
}

/// <summary>A plain word on an image, and the reasons for it.</summary>
internal sealed record Verdict(Trust Trust, string Headline, string Reasons);

/// <summary>Panels that stand side by side, under a title and a note on where they come from.</summary>
internal sealed record Section(string Title, string Note, params Panel[] Panels);

/// <summary>Figures that share a window, and a sentence on how to read them.</summary>
internal sealed record Panel(string Caption, params Figure[] Figures)
{
    /// <summary>The window to start with; by default it is fitted to the first figure.</summary>
    public DisplayWindow? Window { get; init; }

    /// <summary>Whether the values are differences, which are shown in two colours about zero.</summary>
    public bool IsSigned { get; init; }

    /// <summary>Whether the figures show the same place, and so zoom and pan together.</summary>
    public bool IsLinked { get; init; }
}

/// <summary>A picture with its name. NaN marks a value that is missing.</summary>
internal sealed record Figure(string Label, Picture Picture)
{
    /// <summary>A picture of the same size, which a slider uncovers.</summary>
    public Figure? Rival { get; init; }

    /// <summary>For a rival that tints its figure and does not hide it, the value at which the colour is strongest.</summary>
    public float? FullTint { get; init; }

    /// <summary>The height over the width, as it is shown.</summary>
    public double Aspect { get; init; } = (double)Picture.Rows / Picture.Columns;

    /// <summary>What its rows and columns count, or null if their numbers mean nothing to the reader.</summary>
    public (string Rows, string Columns)? Axes { get; init; } = ("row", "column");

    /// <summary>How many rows and columns of the original each value is the mean of.</summary>
    public (int Rows, int Columns) Bin { get; init; } = (1, 1);

    /// <summary>Whether it stands out among its panel's figures.</summary>
    public bool IsMarked { get; init; }

    /// <summary>Averaged until neither side is longer than given, to bound the size of the page.</summary>
    public Figure Within(int side)
    {
        (int down, int across) = (Compute.DivideUp(Picture.Rows, side), Compute.DivideUp(Picture.Columns, side));
        if (down * across == 1)
            return this;

        (int rows, int columns) = (Compute.DivideUp(Picture.Rows, down), Compute.DivideUp(Picture.Columns, across));
        float[] means = new float[rows * columns];
        for (int row = 0; row < Picture.Rows; row++)
        {
            // The last bin of each axis may be short.
            int height = Math.Min(down, Picture.Rows - row / down * down);
            for (int column = 0; column < Picture.Columns; column++)
            {
                int area = height * Math.Min(across, Picture.Columns - column / across * across);
                means[row / down * columns + column / across] += Picture.Values[row * Picture.Columns + column] / area;
            }
        }

        return this with
        {
            Picture = new Picture(means, rows, columns),
            Bin = (Bin.Rows * down, Bin.Columns * across),
            Rival = Rival?.Within(side),
        };
    }
}

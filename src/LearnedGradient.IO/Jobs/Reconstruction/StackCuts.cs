namespace LearnedGradient.IO;

/// <summary>The two upright cuts through the middle of a stack, gathered as its slices pass.</summary>
internal sealed class StackCuts
{
    // A flatter cut is stretched, or it would be a line.
    private const double LeastAspect = 0.25;

    private readonly int slices, bin;
    private readonly ImageGrid grid;
    private readonly double height;
    private readonly int[] counts;
    private readonly Picture alongRow, alongColumn;

    public StackCuts(int slices, ImageGrid grid, double sliceDistance)
    {
        (this.slices, this.grid, height) = (slices, grid, slices * sliceDistance);
        bin = Compute.DivideUp(slices, SliceStudy.OtherSide);
        counts = new int[Compute.DivideUp(slices, bin)];
        alongRow = new Picture(new float[counts.Length * grid.Columns], counts.Length, grid.Columns);
        alongColumn = new Picture(new float[counts.Length * grid.Rows], counts.Length, grid.Rows);
    }

    /// <summary>The middle slice, once it has passed.</summary>
    public Picture? Middle { get; private set; }

    public void Add(int slice, ReadOnlySpan<float> image)
    {
        int line = slice / bin;
        counts[line]++;
        if (slice == slices / 2)
            Middle = new Picture(image.ToArray(), grid.Rows, grid.Columns);
        for (int column = 0; column < grid.Columns; column++)
            alongRow.Values[line * grid.Columns + column] += image[grid.Rows / 2 * grid.Columns + column];
        for (int row = 0; row < grid.Rows; row++)
            alongColumn.Values[line * grid.Rows + row] += image[row * grid.Columns + grid.Columns / 2];
    }

    public Section Show(SliceStudy study, DisplayWindow? window)
    {
        Figure[] cuts =
        [
            new Figure($"xy, slice {slices / 2}", study.Image).Within(SliceStudy.OtherSide),
            Upright($"xz, row {grid.Rows / 2}", alongRow, "column"),
            Upright($"yz, column {grid.Columns / 2}", alongColumn, "row"),
        ];
        int missing = slices - counts.Sum();
        string gap = missing > 0 ? $" They lack the first {Wording.Count(missing, "slice")}, from an earlier run." : "";
        return new Section(
            "Three planes through the stack",
            $"The xy, xz and yz planes pass through the middle of its {slices} slices, with the first slice on top.{gap}",
            new Panel(
                "Shapes should continue from slice to slice. Bands mean that slices differ in level, and blur that grows " +
                "towards the ends means a tilted rotation axis.",
                cuts)
            { Window = window ?? DisplayWindow.Fit([.. cuts.SelectMany(cut => cut.Picture.Values)]) });
    }

    private Figure Upright(string label, Picture sums, string across)
    {
        // A line that no slice reached becomes 0 / 0, which is shown as missing.
        Picture means = sums with { Values = [.. sums.Values.Select((sum, index) => sum / counts[index / sums.Columns])] };
        double aspect = height / (sums.Columns * grid.PixelSize);
        return new Figure(aspect < LeastAspect ? $"{label}, stretched {LeastAspect / aspect:0.#} times" : label, means)
        {
            Aspect = Math.Max(aspect, LeastAspect),
            Axes = ("slice", across),
            Bin = (bin, 1),
        }.Within(SliceStudy.OtherSide);
    }
}

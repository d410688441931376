namespace LearnedGradient;

/// <summary>
/// What a method was given and what it made of it, for some slices. The tensors are valid during one call alone.
/// </summary>
/// <param name="Guard">What was done beyond running the method.</param>
/// <param name="Solved">The problem that the method was given.</param>
/// <param name="Data">Its rows.</param>
/// <param name="Images">All the images that the method made.</param>
/// <param name="FirstSlice">Which slice of the whole scan the first of those is.</param>
/// <param name="Slices">The slices that are delivered.</param>
/// <param name="ModelError">That of the <see cref="Algorithm"/>.</param>
internal sealed record Outcome(
    Safeguard Guard, SystemModel Solved, Tensor Data, Tensor Images, int FirstSlice, Extent Slices, double ModelError)
{
    // A volume's kernels take about as long for one detector row as for a hundred, so its fit is read from so many views.
    private const int ViewsOfFit = 48;

    private int ViewCount => (int)Data.size(1);

    /// <summary>The measured and the predicted line integrals <c>[1, view, cell]</c> of the row that sees a slice.</summary>
    /// <param name="slice">The slice.</param>
    /// <param name="views">The views to predict; by default all.</param>
    public (Tensor Measured, Tensor Predicted) Compare(int slice, int[]? views = null)
    {
        (int row, Tensor predicted) =
            Solved.ProjectOntoRow(Images, slice - FirstSlice, views ?? [.. Enumerable.Range(0, ViewCount)]);
        Tensor measured = Solved.Slice.LineIntegrals(Data.narrow(0, row, 1));
        return (Guard.Signed(Solved.Slice.Measured(measured)), Guard.Signed(Solved.Slice.Measured(predicted)));
    }

    /// <summary>Null for a blank or tiny slice.</summary>
    public DataFit? Fit(int slice)
    {
        using DisposeScope scope = NewDisposeScope();
        int[]? views = Solved.Sample is null ? null : [.. Compute.Spread(ViewsOfFit, ViewCount)];
        (Tensor measured, Tensor predicted) = Compare(slice, views);
        int cells = (int)measured.size(-1);
        return DataFit.Of(new(measured.ToFloats(), cells), new(predicted.ToFloats(), cells), ModelError, views);
    }
}

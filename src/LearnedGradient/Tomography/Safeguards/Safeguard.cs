namespace LearnedGradient;

/// <summary>
/// Gives a method the problem that it was made for: a positive object, within the detector and the grid. A scan that is not such
/// is changed into one, and its images are changed back. It lasts as long as the caller's scope.
/// </summary>
internal sealed class Safeguard
{
    // Rows are changed so many at a time, so that the copies stay small beside a slab's data.
    private const int ValuesInBand = 1 << 22;

    // A sample of a volume has some 30 rows. Up to one in six may meet a holder or a stray edge without deciding for all.
    private const int RowsForOne = 6;

    private readonly SystemModel measured;
    private readonly ITruncationCorrection? truncation;
    private readonly bool isNegative;

    /// <param name="measured">The scan as it was measured.</param>
    /// <param name="sample">The rows to judge it by: a lone slice's own, or a volume's sample.</param>
    /// <param name="guarded">Of sign, truncation and overhang, those to look for.</param>
    public Safeguard(SystemModel measured, Tensor sample, Flaws guarded)
    {
        (this.measured, Posed) = (measured, measured.AsSolved());
        Tensor integrals = guarded == Flaws.None ? sample : measured.Slice.LineIntegrals(sample);
        ProjectionSupport[] rows = guarded == Flaws.None ? [] : Examine(integrals);
        if (guarded.HasFlag(Flaws.Truncation) && rows.Count(row => row.TruncatedFraction > 0) > rows.Length / RowsForOne)
        {
            truncation = measured.CorrectTruncation(integrals);
            (Posed, Handled) = (Posed.Widened(truncation.Added.Before, truncation.Added.After), Flaws.Truncation);
            rows = guarded == Flaws.Truncation ? [] : Examine(integrals = truncation.Complete(integrals));
        }

        ScanGeometry geometry = Posed.Slice.Geometry;
        if (guarded.HasFlag(Flaws.Sign) && Posed.Slice.Counts is null)
        {
            isNegative = rows.Count(row => row.IsNegative) > rows.Length / 2;
            HasBothSigns = rows.Count(row => row.HasBothSigns) > rows.Length / RowsForOne
                || (measured.Sample is null && CoarseImage.HasBothSigns(geometry, integrals.cpu()));
            Handled |= isNegative || HasBothSigns ? Flaws.Sign : Flaws.None;
        }

        if (guarded.HasFlag(Flaws.Overhang)
            && rows.Select(row => WholeGrid.For(geometry, row, measured.Eccentricity)).MaxBy(grid => grid.Radius) is { } whole
            && whole != geometry.Image)
        {
            // A truncated object exceeds the grid as a matter of course.
            (Posed, Handled) = (Posed.WithGrid(whole), truncation is null ? Handled | Flaws.Overhang : Handled);
        }

        if (measured.Sample is not null)
            Posed = Posed with { Sample = Complete(sample) };

        ProjectionSupport[] Examine(Tensor some) =>
            [.. some.cpu().unbind().Select(row => new ProjectionSupport(row.ToFloats(), Posed.Slice.Geometry))];
    }

    /// <summary>The scan that the method is given. It has the same slices, detector rows and views.</summary>
    public SystemModel Posed { get; }

    /// <summary>The flaws that were met.</summary>
    public Flaws Handled { get; }

    /// <summary>Whether the object has parts of both signs.</summary>
    public bool HasBothSigns { get; }

    /// <summary>Whether <see cref="Complete"/> makes a copy.</summary>
    public bool ChangesData => isNegative || IsConverted;

    private bool IsConverted => truncation is not null || Posed.Slice.Counts != measured.Slice.Counts;

    /// <summary>Whether another slice is changed in the same way, apart from its grid.</summary>
    public bool IsLike(Safeguard other) =>
        (isNegative, HasBothSigns, truncation?.Added) == (other.isNegative, other.HasBothSigns, other.truncation?.Added);

    /// <summary>From measured rows to those of <see cref="Posed"/>.</summary>
    public Tensor Complete(Tensor rows) => !IsConverted ? Signed(rows) : Tensors.Scoped(() =>
    {
        Tensor result = empty([rows.size(0), rows.size(1), Posed.Slice.Geometry.Detector.Count], rows.dtype, rows.device);
        long height = Math.Max(1, ValuesInBand / (rows.size(1) * rows.size(2)));
        foreach ((Tensor band, Tensor target) in rows.split(height).Zip(result.split(height)))
        {
            using DisposeScope scope = NewDisposeScope();
            Tensor integrals = measured.Slice.LineIntegrals(band);
            target.copy_(Signed(Posed.Slice.FromLineIntegrals(truncation?.Complete(integrals) ?? integrals)));
        }

        return result;
    });

    /// <summary>From the scan's values to the method's, and back.</summary>
    public Tensor Signed(Tensor values) => isNegative ? -values : values;

    /// <summary>The wanted part of some slices. What lies outside the field of a detector that is too narrow is zeroed.</summary>
    public Tensor Restore(Tensor slices)
    {
        (ImageGrid whole, ImageGrid wanted) = (Posed.Slice.Geometry.Image, measured.Slice.Geometry.Image);
        Tensor part = Signed(whole == wanted ? slices : WholeGrid.Cut(slices, whole, wanted));
        return truncation is null ? part : measured.WithinField(part);
    }
}

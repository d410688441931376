namespace LearnedGradient;

/// <summary>The slices or rows from <c>First</c> up to but not including <c>End</c>. Either may lie outside its array.</summary>
internal readonly record struct Extent(int First, int End)
{
    // Far beyond every limit, and far from overflow.
    private const double Farthest = 1 << 28;

    public int Count => End - First;

    public IEnumerable<int> Indices => Enumerable.Range(First, Count);

    public static Extent Of(int first, int count) => new(first, first + count);

    /// <summary>The least extent whose first and last index enclose the fractional positions, up to their rounding.</summary>
    public static Extent Around(IEnumerable<double> positions)
    {
        double[] bounded = [.. positions.Select(position => Math.Round(Math.Clamp(position, -Farthest, Farthest), 6))];
        return new((int)Math.Floor(bounded.Min()), (int)Math.Ceiling(bounded.Max()) + 1);
    }

    public bool Contains(int index) => index >= First && index < End;

    public Extent Shifted(int by) => new(First + by, End + by);

    /// <summary>The shortest extent that holds both.</summary>
    public Extent Span(Extent other) => new(Math.Min(First, other.First), Math.Max(End, other.End));

    /// <summary>The indices that both hold. Where there are none, its count is not positive.</summary>
    public Extent Overlap(Extent other) => new(Math.Max(First, other.First), Math.Min(End, other.End));

    public Extent Widened(int margin) => new(First - margin, End + margin);

    /// <summary>The part inside an array, or else the nearest index of it.</summary>
    public Extent Within(int count) => new(Math.Clamp(First, 0, count - 1), Math.Clamp(End, 1, count));

    /// <summary>The same indices, counted from the start of another extent.</summary>
    public Extent From(Extent outer) => new(First - outer.First, End - outer.First);
}

namespace LearnedGradient.Cuda;

/// <summary>A range of indices with fractional ends. It only ever narrows, so it stays inside its array.</summary>
internal readonly struct Interval
{
    private readonly float low;
    private readonly float high;

    private Interval(float low, float high)
    {
        this.low = low;
        this.high = high;
    }

    public int First => (int)MathF.Ceiling(low);

    public int Last => (int)MathF.Floor(high);

    public static Interval Indices(int count) => new(0, count - 1);

    public Interval From(float least) => new(MathF.Max(low, least), high);

    public Interval To(float most) => new(low, MathF.Min(high, most));

    /// <summary>The part in which <c>constant + slope * index</c> is not negative.</summary>
    public Interval WherePositive(float constant, float slope) =>
        slope > 0 ? From(-constant / slope)
        : slope < 0 ? To(-constant / slope)
        : constant < 0 ? To(-1)
        : this;
}

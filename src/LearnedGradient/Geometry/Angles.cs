using System.Collections;

namespace LearnedGradient;

/// <summary>The angle of each view in degrees: any list, uneven or descending, over any arc. Compares by value.</summary>
public sealed class Angles : IReadOnlyList<double>, IEquatable<Angles>
{
    private readonly double[] degrees;

    private Angles(double[] degrees) => this.degrees = degrees;

    /// <summary>The number of views.</summary>
    public int Count => degrees.Length;

    /// <summary>The angle of one view, in degrees.</summary>
    public double this[int index] => degrees[index];

    /// <summary>The given angles, in the given order.</summary>
    /// <exception cref="ArgumentException">The list is empty, has more than 32768 entries, or one is not finite.</exception>
    public static Angles FromDegrees(IEnumerable<double> degrees)
    {
        double[] values = [.. degrees.Select(angle => Require.Finite(angle, "angle of each view"))];
        Require.InRange(values.Length, 1, Limits.Views, "number of views");
        return new Angles(values);
    }

    /// <summary>The angles <c>startDegrees + i * stepDegrees</c>, for i from 0 to <c>count - 1</c>.</summary>
    /// <exception cref="ArgumentException">The count is not from 1 to 32768, or an angle is not finite.</exception>
    public static Angles Even(int count, double startDegrees, double stepDegrees)
    {
        Require.InRange(count, 1, Limits.Views, "number of views");
        return FromDegrees(Enumerable.Range(0, count).Select(view => startDegrees + view * stepDegrees));
    }

    /// <inheritdoc/>
    public bool Equals(Angles? other) => other is not null && degrees.AsSpan().SequenceEqual(other.degrees);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Angles);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Count, degrees[0], degrees[^1]);

    /// <summary>The number of views, and the first and last angle. A zero is never shown as negative.</summary>
    public override string ToString() => $"{Count} views from {degrees[0] + 0:G6} to {degrees[^1] + 0:G6} degrees";

    /// <inheritdoc/>
    public IEnumerator<double> GetEnumerator() => degrees.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>With whole turns added, so that no step from one angle to the next is over half a turn.</summary>
    internal static double[] Unwrapped(IEnumerable<double> degrees)
    {
        double[] angles = [.. degrees];
        for (int view = 1; view < angles.Length; view++)
            angles[view] -= 360 * Math.Round((angles[view] - angles[view - 1]) / 360);
        return angles;
    }

    /// <summary>The same scan, turning the other way. Subtracting leaves no negative zero.</summary>
    internal Angles Negated() => FromDegrees(degrees.Select(angle => 0 - angle));

    /// <summary>
    /// Every other view and the rest, in the order of their angles, so that each half covers the arc however the views were
    /// taken. Null for a single view.
    /// </summary>
    internal (int[] Odd, int[] Even)? Halves()
    {
        int[] order = [.. Enumerable.Range(0, Count).OrderBy(view => this[view] - 360 * Math.Floor(this[view] / 360))];
        int[] Half(int parity) => [.. order.Where((_, rank) => rank % 2 == parity).Order()];
        return Count < 2 ? null : (Half(1), Half(0));
    }
}

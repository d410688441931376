using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>A linear function of a ray's three coordinates.</summary>
internal readonly record struct RayForm(float PerAhead, float PerAside, float PerUp)
{
    [MethodImpl(Simd.Inline)]
    public float At(float ahead, float aside, float up) => PerAhead * ahead + PerAside * aside + PerUp * up;
}

/// <summary>A fractional pixel; and, as it is not positive for a ray that points away from the detector, its depth.</summary>
internal readonly record struct PanelPlace(float Row, float Column, float Depth);

/// <summary>A detector's pixels, in terms of the coordinates of <see cref="ViewVectors.Basis"/>.</summary>
/// <param name="Row">The row whose third coordinate is zero.</param>
/// <param name="Column">The column of the central ray.</param>
/// <param name="ColumnAngle">The angle between the columns of a curved detector; zero for a flat one.</param>
internal readonly record struct PanelAxes(float Row, float Column, float ColumnAngle)
{
    public static PanelAxes Of(ViewVectors view, PixelLattice pixels) => new(
        (float)(pixels.OriginRow - (view.IsCurved ? view.RowsAboveSource : 0)),
        (float)pixels.OriginColumn,
        view.IsCurved ? (float)view.ColumnAngle : 0);
}

/// <summary>
/// Where the rays to one detector meet another that has the same source: a linear map between the rays' coordinates. CPU and GPU
/// kernels share it, so its sines and arctangents are series, which round alike on both.
/// </summary>
internal readonly record struct PanelMap(PanelAxes From, RayForm Ahead, RayForm Aside, RayForm Up, PanelAxes To)
{
    /// <summary>The samples along each axis that one value is made of, starting one before the position's own.</summary>
    public const int Taps = 4;

    /// <summary>Keeps a ray that runs along the detector from dividing by zero.</summary>
    public const float MinDepth = 1e-12f;

    public static PanelMap Between(VectorGeometry from, VectorGeometry to, int view)
    {
        (ViewVectors one, ViewVectors other) = (from.Views[view], to.Views[view]);
        ((Vector3D ahead, Vector3D aside, Vector3D up), var basis) = (one.Basis, other.Basis);
        Vector3D[] images = [.. new[] { one.IsParallel ? one.Origin - other.Origin : ahead, aside, up }
            .Select(vector => vector.InBasis(basis.Ahead, basis.Aside, basis.Up))];
        RayForm Form(Func<Vector3D, double> part) => new((float)part(images[0]), (float)part(images[1]), (float)part(images[2]));
        return new(
            PanelAxes.Of(one, from.Detector),
            one.IsParallel ? new(1, 0, 0) : Form(image => image.X),
            Form(image => image.Y),
            Form(image => image.Z),
            PanelAxes.Of(other, to.Detector));
    }

    /// <summary>A position's tap. The detector's edges go on for ever.</summary>
    [MethodImpl(Simd.Inline)]
    public static int Sample(float position, int tap, int count) =>
        (int)MathF.Min(MathF.Max(MathF.Floor(position) + (tap - 1), 0), count - 1);

    /// <summary>A tap's weight in Catmull and Rom's cubic. Linear interpolation would blur a scan visibly.</summary>
    [MethodImpl(Simd.Inline)]
    public static float Weight(float position, int tap)
    {
        float d = MathF.Abs(position - MathF.Floor(position) - (tap - 1));
        return d < 1 ? (1.5f * d - 2.5f) * d * d + 1 : ((2.5f - 0.5f * d) * d - 4) * d + 2;
    }

    [MethodImpl(Simd.Inline)]
    public PanelPlace At(float row, float column)
    {
        float ahead = 1, aside = column - From.Column, up = row - From.Row;
        if (From.ColumnAngle > 0)
        {
            float half = Sine(aside * From.ColumnAngle / 2);
            ahead = 1 - 2 * half * half;
            aside = 2 * half * MathF.Sqrt(MathF.Max(1 - half * half, 0));
        }

        float depth = Ahead.At(ahead, aside, up), x = Aside.At(ahead, aside, up), y = Up.At(ahead, aside, up);
        float front = MathF.Abs(depth) + MinDepth;
        if (To.ColumnAngle > 0)
        {
            float radius = MathF.Sqrt(front * front + x * x);
            return new(To.Row + y / radius, To.Column + 2 * Arctangent(x / (front + radius)) / To.ColumnAngle, depth);
        }

        return new(To.Row + y / front, To.Column + x / front, depth);
    }

    /// <summary>To float's precision for angles of up to 45 degrees.</summary>
    [MethodImpl(Simd.Inline)]
    private static float Sine(float x)
    {
        float square = x * x;
        return x * (1 - square * (1 / 6f - square * (1 / 120f - square * (1 / 5040f - square * (1 / 362880f)))));
    }

    /// <summary>
    /// To float's precision for tangents of up to 1. The angle is halved once, so that the series converges fast.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private static float Arctangent(float tangent)
    {
        float x = tangent / (1 + MathF.Sqrt(1 + tangent * tangent)), square = x * x;
        float tail = 1 / 9f - square * (1 / 11f - square * (1 / 13f - square * (1 / 15f)));
        return 2 * x * (1 - square * (1 / 3f - square * (1 / 5f - square * (1 / 7f - square * tail))));
    }
}

using System.Numerics;
using LearnedGradient;
using TorchSharp;
using static TorchSharp.torch;

namespace Helsinki;

/// <summary>
/// A random acrylic disc of 70 mm. It is divided into cells, which may be stretched and bent, and each holds at most one hole.
/// Large holes fill their cells and leave a web of walls.
/// </summary>
internal sealed class Disc
{
    private const float Radius = 34.87f;

    private readonly Vector2 center;
    private readonly float rim, wall, rounding;
    private readonly Matrix3x2 stretch;
    private readonly (Vector2 Wave, float Phase, Vector2 Push)[] bends;
    private readonly Vector2[] sites;
    private readonly Outline[] holes;

    public Disc(Random random)
    {
        center = Direction(random) * (float)random.Between(0, 2);
        (rim, wall) = ((float)random.Between(2, 7), (float)random.Between(1, 4.5));
        rounding = (float)random.Between(0.2, 1.6);
        stretch = Matrix3x2.CreateRotation((float)random.Between(0, Math.Tau))
            * Matrix3x2.CreateScale(1, random.Chance(0.7) ? 1 : (float)random.Between(0.3, 1));
        bends = [.. Enumerable.Range(0, random.Chance(0.5) ? 0 : 4).Select(_ =>
        {
            float frequency = (float)random.Between(0.08, 0.45), slope = (float)random.Between(0, 0.3);
            return (Direction(random) * frequency, (float)random.Between(0, Math.Tau), Direction(random) * slope / frequency);
        })];

        // Each site is the farthest from the others among a few candidates.
        int count = (int)Math.Exp(random.Between(Math.Log(4), Math.Log(24))), candidates = random.Next(2, 12);
        float reach = (float)random.Between(21, 28);
        List<Vector2> placed = [];
        while (placed.Count < count)
        {
            placed.Add(Enumerable.Range(0, candidates)
                .Select(_ => Warp(Direction(random) * reach * MathF.Sqrt(random.NextSingle())))
                .MaxBy(site => placed.Select(other => Vector2.Distance(site, other)).DefaultIfEmpty().Min()));
        }

        sites = [.. placed];
        double size = 30 / Math.Sqrt(count + 3) * (random.Chance(0.3) ? 4 : random.Between(0.65, 1.45));
        int? kind = random.Chance(0.7) ? random.Next(Outline.Kinds) : null;
        double? heading = random.Chance(0.25) ? random.Between(0, Math.Tau) : null;
        holes = [.. sites.Select(_ => new Outline(kind ?? random.Next(Outline.Kinds), size, heading, random))];
    }

    /// <summary>The share of each pixel of a square grid that is acrylic.</summary>
    public Tensor Paint(ImageGrid grid)
    {
        // Depths vary smoothly, so every second one is enough.
        (int side, float pixel) = (grid.Rows / 2, 2 * (float)grid.PixelSize);
        float[] depths = new float[side * side];
        for (int index = 0; index < depths.Length; index++)
        {
            (int row, int column) = Math.DivRem(index, side);
            Vector2 point = (new Vector2(column, row) - new Vector2((side - 1) / 2f)) * pixel - center;
            float inside = Radius - point.Length();
            depths[index] = inside < rim / 2 ? inside : Math.Min(inside, -DepthInHole(Warp(point), inside - rim));
        }

        Tensor fine = nn.functional.interpolate(
            tensor(depths, [1, 1, side, side]), [grid.Rows, grid.Rows], mode: InterpolationMode.Bilinear, align_corners: false);
        return (fine[0, 0] / grid.PixelSize + 0.5).clamp(0, 1);
    }

    private static Vector2 Direction(Random random) =>
        Vector2.Transform(Vector2.UnitX, Matrix3x2.CreateRotation((float)random.Between(0, Math.Tau)));

    private Vector2 Warp(Vector2 point)
    {
        foreach ((Vector2 wave, float phase, Vector2 push) in bends)
            point += push * MathF.Sin(Vector2.Dot(wave, point) + phase);
        return Vector2.Transform(point, stretch);
    }

    /// <summary>About the distance to the hole's edge; negative in acrylic.</summary>
    private float DepthInHole(Vector2 point, float withinRim)
    {
        int own = 0;
        for (int site = 1; site < sites.Length; site++)
            own = Vector2.DistanceSquared(point, sites[site]) < Vector2.DistanceSquared(point, sites[own]) ? site : own;

        float depth = Rounded(withinRim, holes[own].Depth(point - sites[own]));
        for (int site = 0; site < sites.Length && depth > -1; site++)
        {
            Vector2 apart = sites[own] - sites[site];
            if (site != own)
                depth = Rounded(depth, Vector2.Dot(point - (sites[own] + sites[site]) / 2, apart) / apart.Length() - wall / 2);
        }

        return depth;
    }

    /// <summary>The lesser of two depths, with the corner where they meet rounded off.</summary>
    private float Rounded(float a, float b)
    {
        float nearness = Math.Max(0, 1 - Math.Abs(a - b) / (3 * rounding));
        return Math.Min(a, b) - nearness * nearness * 0.75f * rounding;
    }
}

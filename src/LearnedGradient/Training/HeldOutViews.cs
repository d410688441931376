namespace LearnedGradient;

/// <summary>
/// Examples from a scan's own data: a slice or slab is reconstructed from most of its views, and judged by how it predicts the
/// others. Views share no noise, so the image that predicts them best is the one nearest to the object.
/// </summary>
internal sealed class HeldOutViews
{
    public const int LeastViews = 10;

    // Of each validation part, every so many views are never trained on. Validation solves about as much as 12 slices of 512².
    private const int MaxValidationParts = 12, ReservedStep = 8, ValidationUnknowns = 3 << 20;

    // An example hides every so many of the other views. More would leave it unlike the whole scan, fewer would teach little.
    private const int MinStep = 4, MaxStep = 8;

    // Parts with less than this fraction of the largest line integrals miss the object or graze it, and hold little but noise.
    private const double MinMagnitude = 0.2;

    private readonly OwnPart[] parts;

    public HeldOutViews(IReadOnlyList<OwnPart> all)
    {
        double most = all.Max(part => part.Magnitude);
        parts = [.. all.Where(part => part.Magnitude >= MinMagnitude * most)];
    }

    public IReadOnlyList<OwnPart> Parts => parts;

    /// <inheritdoc cref="Example.HeldOutError"/>
    public static Tensor Loss(Tensor image, Example example) => example.HeldOutError!(image);

    public ExampleSet For(ModelCard card)
    {
        int count = (int)Math.Clamp(ValidationUnknowns / parts.Max(part => part.Unknowns), 2, MaxValidationParts);
        int[] validating = [.. Compute.Spread(count, parts.Length)];
        return new ExampleSet(Draw, Validate, validating.Length);

        Example Draw(Random random)
        {
            int part = random.Next(parts.Length), step = random.Next(MinStep, MaxStep + 1), phase = random.Next(step);
            int[] views = [.. parts[part].Views.Indices.Where(view => !IsReserved(part, view))];
            step = Math.Min(step, views.Length);
            int[] hidden = [.. views.Where((_, index) => index % step == phase % step)];
            return parts[part].Pose(card, [.. views.Except(hidden)], hidden, random);
        }

        Example Validate(int index, Random random)
        {
            ILookup<bool, int> views =
                parts[validating[index]].Views.Indices.ToLookup(view => IsReserved(validating[index], view));
            return parts[validating[index]].Pose(card, [.. views[false]], [.. views[true]], random: null);
        }

        // Slabs share detector rows, so all of them keep the same views back.
        bool IsReserved(int part, int view) => parts[part] is OwnSlab
            ? view % ReservedStep == 3
            : Array.IndexOf(validating, part) is >= 0 and int place && view % ReservedStep == (3 + 3 * place) % ReservedStep;
    }
}

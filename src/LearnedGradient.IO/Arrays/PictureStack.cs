namespace LearnedGradient.IO;

/// <summary>The frames of a scan that has a file for each.</summary>
internal static class PictureStack
{
    /// <summary>Stacks pictures that are all the size of <paramref name="like"/>, or else of the first.</summary>
    /// <exception cref="InvalidInputException">One has another size.</exception>
    public static JoinedArray Join(string folder, NumericArray[] pictures, NumericArray? like = null)
    {
        (long rows, long columns) = ((like ?? pictures[0]).Length(1), (like ?? pictures[0]).Length(2));
        if (Array.Find(pictures, picture => (picture.Length(1), picture.Length(2)) != (rows, columns)) is { } odd)
        {
            throw new InvalidInputException(
                odd.Path,
                $"The picture is {odd.Length(1)} x {odd.Length(2)}, but the first projection is {rows} x {columns}.",
                "Move it out of the folder, or crop and bin all frames alike.");
        }

        return new JoinedArray(folder, [.. pictures.Select(picture => (picture, picture.Whole.Pages))])
        {
            AsImage = pictures[0].AsImage,
        };
    }
}

namespace LearnedGradient;

/// <summary>Makes an image <c>[row, column]</c> on a grid.</summary>
internal delegate Tensor ImageSource(ImageGrid grid, Random random);

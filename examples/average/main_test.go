package main

func Example() {
	main()
	// Output: estimates from 249.5 to 249.5
}
